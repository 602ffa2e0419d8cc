package io.nacre.simulation;

import io.nacre.fakes.Trace;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.Subscription;
import java.util.Comparator;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Every map that any process was given. Checks that an epoch has one, and that it keeps enough members. */
final class MapHistory {
    /** While set, the monitors are restored ones, and their own branch of the map is ignored. */
    boolean expectsFork;

    /** While set, peering may drop members that the map took for whole. */
    boolean expectsUnnoticedRestore;

    /** By generation and epoch, whichever leadership made the map. */
    private final NavigableMap<MapPosition, ClusterMap> maps =
            new TreeMap<>(Comparator.comparingLong(MapPosition::generation).thenComparingInt(MapPosition::epoch));

    /** Returns whether the message brought the latest map so far. */
    boolean observe(Delivery delivery) {
        ClusterMap map = null;
        if (delivery.message() instanceof Subscription.FullMap full) {
            map = full.map();
        } else if (delivery.message() instanceof Subscription.NextMap next) {
            ClusterMap before = maps.get(next.delta().base());
            map = before == null || !before.position().equals(next.delta().base())
                    ? null
                    : next.delta().applyTo(before);
        }
        return map != null && record(delivery.from(), map);
    }

    boolean record(String source, ClusterMap map) {
        if (map.epoch() == 0
                || (expectsFork
                        && map.lineage().generation() <= latest().lineage().generation()
                        && !map.succeeds(latest().position()))) {
            return false;
        }
        ClusterMap known = maps.putIfAbsent(map.position(), map);
        if (known != null && !known.equals(map)) {
            throw new Violation(
                    "one map per epoch",
                    "%s has %s, but epoch %d was %s"
                            .formatted(source, Trace.describe(map), map.epoch(), Trace.describe(known)));
        }
        ClusterMap before =
                known == null ? maps.get(new MapPosition(map.lineage().generation(), map.epoch() - 1, 0)) : null;
        if (before != null && !expectsUnnoticedRestore) {
            checkMinSize(before, map);
        }
        return known == null && map.position().equals(maps.lastKey());
    }

    int epoch() {
        return maps.isEmpty() ? 0 : maps.lastKey().epoch();
    }

    /** The map of that epoch, if any process was given it. A recovery skips epochs, so generations do not share one. */
    @Nullable
    ClusterMap atEpoch(int epoch) {
        ClusterMap recent = maps.get(new MapPosition(latest().lineage().generation(), epoch, 0));
        return recent != null ? recent : maps.get(new MapPosition(0, epoch, 0));
    }

    ClusterMap latest() {
        return maps.lastEntry().getValue();
    }

    /** Only a blank or older disk or an accepted loss may take an acting set below min-size. */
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
                    .filter(osd ->
                            isReplaced(Objects.requireNonNull(before.osd(osd)), Objects.requireNonNull(after.osd(osd))))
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

    private static boolean isReplaced(OsdInfo before, OsdInfo after) {
        return before.store() != after.store() || (after.wentBack() && before.boot() != after.boot());
    }
}
