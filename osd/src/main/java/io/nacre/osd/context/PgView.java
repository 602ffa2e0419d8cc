package io.nacre.osd.context;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;

/** One PG in one map. */
public record PgView(ClusterMap map, Pool pool, PgId id, PgState state) {
    public int interval() {
        return state.interval();
    }

    /** Whether a stale copy on an OSD this full may only be sent deletions. */
    public boolean isTooFullToRecover(Fullness fullness) {
        return fullness.atLeast(Fullness.stoppingRecovery(map, settings(), state));
    }

    public PoolSettings settings() {
        return pool.settings();
    }
}
