package io.nacre.monitor.leader;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.monitor.FromOsd;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Weighs the reports of OSDs that cannot reach each other. Of the two ends of a broken link, the one with more broken
 * links is marked down.
 */
final class UnreachableReports {
    /** How long a report waits for others about the same fault. */
    private static final long GATHER_NS = TimeUnit.MILLISECONDS.toNanos(400);

    private static final long REMEMBER_NS = TimeUnit.SECONDS.toNanos(15);
    private static final int MAX_OPEN = 1024;

    record DownMark(int osd, String note) {}

    private record Cut(int low, int high) {
        static Cut of(FromOsd.Unreachable report) {
            return new Cut(Math.min(report.reporter(), report.osd()), Math.max(report.reporter(), report.osd()));
        }
    }

    private final Map<FromOsd.Unreachable, Long> open = new LinkedHashMap<>();
    /**
     * The broken links between live OSDs that were judged lately. They expose an OSD that reports its peers one after
     * another.
     */
    private final Map<Cut, Long> judged = new LinkedHashMap<>();

    void add(ClusterMap map, FromOsd.Unreachable report, long nowNs) {
        if (isCurrent(map, report) && open.size() < MAX_OPEN) {
            open.putIfAbsent(report, nowNs);
        }
    }

    /** Decides the oldest report that is due. {@code alive} says whether the monitor itself hears an OSD. */
    @Nullable
    DownMark judge(ClusterMap map, IntPredicate alive, long nowNs) {
        open.keySet().removeIf(report -> !isCurrent(map, report));
        judged.values().removeIf(ns -> nowNs - ns > REMEMBER_NS);
        if (open.isEmpty() || nowNs - open.values().iterator().next() < GATHER_NS) {
            return null;
        }
        FromOsd.Unreachable report = open.keySet().iterator().next();
        if (alive.test(report.osd())) {
            judged.put(Cut.of(report), nowNs);
            long reporterCuts = cuts(report.reporter(), alive);
            if (reporterCuts > cuts(report.osd(), alive)) {
                return new DownMark(report.reporter(), "it cannot reach " + reporterCuts + " OSDs that others can");
            }
        }
        return new DownMark(report.osd(), "osd." + report.reporter() + " cannot reach it");
    }

    private long cuts(int osd, IntPredicate alive) {
        return Stream.concat(
                        judged.keySet().stream(),
                        open.keySet().stream()
                                .filter(report -> alive.test(report.osd()))
                                .map(Cut::of))
                .filter(cut -> cut.low == osd || cut.high == osd)
                .distinct()
                .count();
    }

    private static boolean isCurrent(ClusterMap map, FromOsd.Unreachable report) {
        return isUp(map, report.reporter(), report.reporterBoot()) && isUp(map, report.osd(), report.boot());
    }

    private static boolean isUp(ClusterMap map, int id, int boot) {
        OsdInfo osd = map.osd(id);
        return osd != null && osd.up() && osd.boot() == boot;
    }
}
