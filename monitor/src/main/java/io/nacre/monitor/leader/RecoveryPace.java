package io.nacre.monitor.leader;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.wire.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** The cluster's rate of recovery over a sliding window, from the fall in what the primaries say is left. */
final class RecoveryPace {
    private static final long WINDOW_NS = TimeUnit.SECONDS.toNanos(30);

    /** What an object costs beside its bytes, so that small objects count too. */
    private static final long OBJECT_BYTES = 4096;

    private record Sample(long ns, long done) {}

    private record Left(int interval, List<Integer> acting, long work) {}

    private final Clock clock;
    private final Map<PgId, Left> left = new TreeMap<>();
    private final Deque<Sample> samples = new ArrayDeque<>();
    private List<Setting.Value> config = List.of();
    private long done;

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
                : left.put(report.pg(), new Left(pg.interval(), pg.acting(), work));
        // Work that vanishes with an interval was done only if its target has joined.
        if (was != null && (was.interval == pg.interval() || !was.acting.containsAll(pg.acting()))) {
            done += Math.max(0, was.work - work);
        }
    }

    /** The window starts anew with each recovery, and when a setting such as the rate changes. */
    void sample(ClusterMap map) {
        left.keySet().removeIf(id -> map.pg(id) == null);
        if (left.isEmpty() || !config.equals(map.config())) {
            config = map.config();
            samples.clear();
        }
        long nowNs = clock.nanoTime();
        if (!left.isEmpty()) {
            samples.add(new Sample(nowNs, done));
        }
        while (samples.size() > 1 && nowNs - samples.element().ns > WINDOW_NS) {
            samples.remove();
        }
    }

    /** -1 while there is no rate. */
    long etaSeconds(long objects, long bytes) {
        Sample first = samples.peek();
        return first == null || done == first.done
                ? -1
                : Math.max(
                        1,
                        Math.round((clock.nanoTime() - first.ns) / 1e9 * work(objects, bytes) / (done - first.done)));
    }

    /** Whether work has been left, and none done, for most of the window. */
    boolean isStalled() {
        Sample first = samples.peek();
        return first != null && done == first.done && clock.nanoTime() - first.ns > WINDOW_NS * 2 / 3;
    }

    private static long work(long objects, long bytes) {
        return bytes + objects * OBJECT_BYTES;
    }
}
