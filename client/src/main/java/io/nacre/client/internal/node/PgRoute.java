package io.nacre.client.internal.node;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What one map says about reaching a PG.
 *
 * @param primary null if there is none, or it is down
 * @param obstacle why the PG cannot serve, or null if it may
 */
record PgRoute(
        PgState state, @Nullable OsdInfo primary, @Nullable String obstacle) {
    static PgRoute of(ClusterMap map, Pool pool, PgId pg) {
        PgState state = pool.pgs().get(pg.index());
        OsdInfo primary = map.isUp(state.primary()) ? map.osd(state.primary()) : null;
        return new PgRoute(state, primary, obstacle(map, pool, state));
    }

    private static @Nullable String obstacle(ClusterMap map, Pool pool, PgState state) {
        if (state.acting().isEmpty()) {
            return "it has no copy that is known to be complete, and waits for an operator";
        }
        String down = namesOfDown(map, state.acting());
        if (!down.isEmpty()) {
            return "it waits for " + down + " to come up";
        }
        if (state.acting().size() < pool.settings().minSize()) {
            String wanted = namesOfDown(map, state.up());
            return "it has %d of the %d copies that min-size needs, and waits for %s"
                    .formatted(
                            state.acting().size(),
                            pool.settings().minSize(),
                            wanted.isEmpty() ? "recovery or another OSD" : wanted);
        }
        return null;
    }

    private static String namesOfDown(ClusterMap map, List<Integer> osds) {
        return osds.stream()
                .filter(osd -> !map.isUp(osd))
                .map(osd -> "osd." + osd)
                .collect(Collectors.joining(" and "));
    }
}
