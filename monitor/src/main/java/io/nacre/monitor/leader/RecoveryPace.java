package io.nacre.monitor.leader;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.wire.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The cluster's rate of recovery, from the fall in what the primaries say is left. */
final class RecoveryPace {
    /** What an object costs beside its bytes, so that small objects count too. */
    private static final long OBJECT_BYTES = 4096;

    private record Left(int interval, int primary, List<Integer> acting, long work, boolean queued) {}

    private final Clock clock;
    private final Map<PgId, Left> left = new TreeMap<>();
    private final PaceWindow whole = new PaceWindow();

    /**
     * Each primary's own pace. It is kept only under a {@code recovery-rate}, where a primary that finishes early does
     * not speed the others up.
     */
    private final Map<Integer, PaceWindow> primaries = new TreeMap<>();

    private List<Setting.Value> config = List.of();

    RecoveryPace(Clock clock) {
        this.clock = clock;
    }

    /** Takes a report of the PG's current interval. */
    void add(PgState pg, PgReport report) {
        if (report.phase() == PgReport.Phase.PEERING && report.objectsLeft() == 0) {
            return;
        }
        long work = work(report.objectsLeft(), report.bytesLeft());
        Left was = work == 0
                ? left.remove(report.pg())
                : left.put(
                        report.pg(),
                        new Left(pg.interval(), pg.primary(), pg.acting(), work, report.progress() == null));
        // Work that vanishes with an interval was done only if its target has joined.
        if (was != null && (was.interval == pg.interval() || !was.acting.containsAll(pg.acting()))) {
            long after = was.interval == pg.interval() ? work : Math.min(work, was.work);
            whole.onChange(was.work, after);
            PaceWindow own = primaries.get(was.primary);
            if (own != null) {
                own.onChange(was.work, after);
            }
        }
    }

    /** The windows start anew with each recovery, and when a setting such as the rate changes. */
    void sample(ClusterMap map) {
        left.keySet().removeIf(id -> map.pg(id) == null);
        if (left.isEmpty() || !config.equals(map.config())) {
            config = map.config();
            whole.restart();
            primaries.clear();
        }
        long nowNs = clock.nanoTime();
        if (!left.isEmpty()) {
            whole.sample(nowNs);
        }
        if (map.get(Setting.RECOVERY_RATE) > 0) {
            // The wait for a slot says nothing of a primary's pace.
            Set<Integer> busy = left.values().stream()
                    .filter(each -> !each.queued)
                    .map(Left::primary)
                    .collect(Collectors.toSet());
            primaries.keySet().retainAll(busy);
            busy.forEach(osd ->
                    primaries.computeIfAbsent(osd, id -> new PaceWindow()).sample(nowNs));
        }
    }

    /** The seconds that the rest will take, or -1 while the rate is unknown. */
    long etaSeconds(long objects, long bytes) {
        long nowNs = clock.nanoTime();
        long eta = whole.secondsFor(work(objects, bytes), nowNs);
        Map<Integer, Long> work = workByPrimary();
        for (Map.Entry<Integer, PaceWindow> primary : primaries.entrySet()) {
            eta = Math.max(eta, primary.getValue().secondsFor(work.getOrDefault(primary.getKey(), 0L), nowNs));
        }
        return eta;
    }

    boolean isStalled() {
        return whole.isStalled(clock.nanoTime());
    }

    private Map<Integer, Long> workByPrimary() {
        Map<Integer, Long> work = new TreeMap<>();
        left.values().forEach(each -> work.merge(each.primary, each.work, Long::sum));
        return work;
    }

    private static long work(long objects, long bytes) {
        return bytes + objects * OBJECT_BYTES;
    }
}
