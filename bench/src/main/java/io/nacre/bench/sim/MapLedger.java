package io.nacre.bench.sim;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.Subscription;
import io.nacre.sim.Trace;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/** Every map that any process was given. Checks that an epoch has one, and that it keeps enough members. */
final class MapLedger {
    private final NavigableMap<Integer, ClusterMap> maps = new TreeMap<>();

    /** Returns whether the message brought the latest map so far. */
    boolean observe(Delivery delivery) {
        ClusterMap map = null;
        if (delivery.message() instanceof Subscription.FullMap full) {
            map = full.map();
        } else if (delivery.message() instanceof Subscription.NextMap next) {
            ClusterMap before = maps.get(next.delta().epoch() - 1);
            map = before == null ? null : next.delta().applyTo(before);
        }
        return map != null && record(delivery.from(), map);
    }

    boolean record(String source, ClusterMap map) {
        if (map.epoch() == 0) {
            return false;
        }
        ClusterMap known = maps.putIfAbsent(map.epoch(), map);
        if (known != null && !parts(known).equals(parts(map))) {
            throw new Violation(
                    "one map per epoch",
                    "%s has %s, but epoch %d was %s"
                            .formatted(source, Trace.describe(map), map.epoch(), Trace.describe(known)));
        }
        ClusterMap before = known == null ? maps.get(map.epoch() - 1) : null;
        if (before != null) {
            checkMinSize(before, map);
        }
        return known == null && map.epoch() == epoch();
    }

    int epoch() {
        return maps.isEmpty() ? 0 : maps.lastKey();
    }

    ClusterMap latest() {
        return maps.lastEntry().getValue();
    }

    /** Only a blank disk or an accepted loss may take an acting set below min-size. */
    private static void checkMinSize(ClusterMap before, ClusterMap after) {
        Pool was = before.pool(SimCluster.POOL);
        Pool pool = after.pool(SimCluster.POOL);
        if (was == null || pool == null) {
            return;
        }
        for (int i = 0; i < pool.pgs().size(); i++) {
            PgState old = was.pgs().get(was.pgOf(pool.pg(i).firstHash()).index());
            PgState pg = pool.pgs().get(i);
            // One epoch may hold several changes: a member is rightly dropped before the others turn out to be blank.
            long blank = old.acting().stream()
                    .filter(osd -> storeOf(before, osd) != storeOf(after, osd))
                    .count();
            if (pg.acting().size() + blank
                            < Math.min(old.acting().size(), pool.settings().minSize())
                    && pg.lossAccepted() == old.lossAccepted()) {
                throw new Violation(
                        "min-size members stay listed",
                        "epoch %d takes PG %s from %s to %s"
                                .formatted(after.epoch(), pool.pg(i), old.acting(), pg.acting()));
            }
        }
    }

    private static long storeOf(ClusterMap map, int osd) {
        return Objects.requireNonNull(map.osd(osd)).store();
    }

    private static List<Object> parts(ClusterMap map) {
        return List.of(
                map.clusterId(),
                map.monitors(),
                map.osds(),
                map.pools(),
                ByteBuffer.wrap(map.topology()),
                map.config());
    }
}
