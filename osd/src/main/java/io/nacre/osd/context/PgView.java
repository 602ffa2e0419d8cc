package io.nacre.osd.context;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import java.util.List;

/** One PG in one map. */
public record PgView(ClusterMap map, Pool pool, PgId id, PgState state) {
    public int interval() {
        return state.interval();
    }

    /** Whether a stale copy on an OSD this full may only be sent deletions. */
    public boolean isTooFullToRecover(Fullness fullness) {
        return fullness.atLeast(Fullness.stoppingRecovery(map, settings(), state));
    }

    public boolean isMember(int osd) {
        return state.acting().contains(osd);
    }

    /** Whether the PG has too few members to serve (rule 1). */
    public boolean isUndersized() {
        return state.acting().size() < settings().minSize();
    }

    /** The OSDs that should hold the PG and do not. */
    public List<Integer> stale() {
        return state.up().stream().filter(osd -> !isMember(osd)).toList();
    }

    public PoolSettings settings() {
        return pool.settings();
    }
}
