package io.nacre.osd.context;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;

/** One PG in one map. */
public record PgView(ClusterMap map, Pool pool, PgId id, PgState state) {
    public int interval() {
        return state.interval();
    }

    public PoolSettings settings() {
        return pool.settings();
    }
}
