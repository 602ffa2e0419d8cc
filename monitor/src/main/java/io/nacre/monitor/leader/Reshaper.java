package io.nacre.monitor.leader;

import io.nacre.monitor.rules.Layouts;
import io.nacre.monitor.rules.ReshapeRules;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.wire.Clock;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Takes each pool towards its target PG count, one step an epoch, as the primaries' reports allow. */
final class Reshaper {
    private static final long SERVE_NS = TimeUnit.SECONDS.toNanos(1);
    private static final long QUIESCE_NS = TimeUnit.SECONDS.toNanos(10);
    private static final long RETRY_NS = TimeUnit.SECONDS.toNanos(5);

    /** A tree may be unable to grow: for want of memory, during a recovery, or because it has drifted. */
    private static final long GROW_NS = TimeUnit.SECONDS.toNanos(60);
    /** A PG with no more objects than this can be listed in a millisecond. */
    private static final int FEW_OBJECTS = 256;

    private final Clock clock;
    private final PgReports reports;
    private final Layouts layouts;
    private final Map<Integer, Long> quiescingSinceNs = new TreeMap<>();
    private final Map<Integer, Long> growingSinceNs = new TreeMap<>();
    private final Map<Integer, Long> gaveUpNs = new TreeMap<>();

    Reshaper(Clock clock, PgReports reports, Layouts layouts) {
        this.clock = clock;
        this.reports = reports;
        this.layouts = layouts;
    }

    /** What a pool with a pending split or merge waits for. */
    static String describe(ClusterMap map, Pool pool, PgReports reports) {
        String awaited;
        if (pool.reshape().quiescing()) {
            awaited = "its PGs to pause, for at most 10 s";
        } else if (!reports.all(pool, PgReport.Phase.ACTIVE)) {
            awaited = "every PG to serve";
        } else if (!hasSubtrees(pool, reports)) {
            awaited = "its trees to grow, for at most 60 s";
        } else if (pool.merging() && !ReshapeRules.isGathered(map, pool)) {
            awaited = "each pair of PGs to be clean on the same OSDs";
        } else {
            awaited = "its next step";
        }
        return "pool %s is %s from %d to %d PGs, and waits for %s; `osdctl wait clean` waits for it"
                .formatted(
                        pool.name(),
                        pool.merging() ? "merging" : "splitting",
                        pool.pgs().size(),
                        pool.reshape().targetPgs(),
                        awaited);
    }

    /**
     * Takes at most one step. A PG that has changed in the map's own epoch has no report yet, so it is never split or
     * merged in that epoch (rule 10).
     */
    ClusterMap step(ClusterMap map) {
        quiescingSinceNs.keySet().removeIf(id -> {
            Pool pool = map.pool(id);
            return pool == null || !pool.reshape().quiescing();
        });
        growingSinceNs.keySet().removeIf(id -> {
            Pool pool = map.pool(id);
            return pool == null || pool.levelsToSplit() == 0;
        });
        gaveUpNs.values().removeIf(ns -> clock.nanoTime() - ns > RETRY_NS);
        // Paused pools go first, so that no other pool's placement keeps their clients waiting.
        for (boolean paused : List.of(true, false)) {
            for (Pool pool : map.pools()) {
                if (pool.reshaping() && pool.reshape().quiescing() == paused) {
                    ClusterMap next = paused ? finishMerge(map, pool) : begin(map, pool);
                    if (!next.equals(map)) {
                        return next;
                    }
                }
            }
        }
        return map;
    }

    private ClusterMap begin(ClusterMap map, Pool pool) {
        if (!reports.all(pool, PgReport.Phase.ACTIVE)) {
            return map;
        }
        if (!pool.merging()) {
            long sinceNs = growingSinceNs.computeIfAbsent(pool.id(), id -> clock.nanoTime());
            return hasSubtrees(pool, reports) || clock.nanoTime() - sinceNs > GROW_NS
                    ? ReshapeRules.split(map, pool, layouts)
                    : map;
        }
        if (!ReshapeRules.isPaired(pool)) {
            return ReshapeRules.pair(map, pool, layouts);
        }
        boolean ready = !gaveUpNs.containsKey(pool.id())
                && IntStream.range(0, pool.pgs().size()).allMatch(i -> reports.isCleanFor(map, pool.pg(i), SERVE_NS));
        return ready ? ReshapeRules.quiesce(map, pool, true) : map;
    }

    /**
     * Whether every tree has a leaf for each child. If one does not, the split has to list that PG, which blocks its
     * OSD.
     */
    private static boolean hasSubtrees(Pool pool, PgReports reports) {
        return IntStream.range(0, pool.pgs().size())
                .mapToObj(i -> reports.get(pool.pg(i), pool.pgs().get(i)))
                .allMatch(report -> report == null
                        || report.objects() <= FEW_OBJECTS
                        || report.treeHeight() >= pool.levelsToSplit());
    }

    private ClusterMap finishMerge(ClusterMap map, Pool pool) {
        long nowNs = clock.nanoTime();
        long sinceNs = quiescingSinceNs.computeIfAbsent(pool.id(), id -> nowNs);
        if (!ReshapeRules.isGathered(map, pool) || nowNs - sinceNs > QUIESCE_NS) {
            gaveUpNs.put(pool.id(), nowNs);
            return ReshapeRules.quiesce(map, pool, false);
        }
        return reports.all(pool, PgReport.Phase.QUIET) ? ReshapeRules.merge(map, pool) : map;
    }
}
