package io.nacre.monitor.leader;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;

/** How fast an amount of work has been falling, over a sliding window. */
final class PaceWindow {
    private static final long WINDOW_NS = TimeUnit.SECONDS.toNanos(30);

    private record Sample(long ns, long done, long added) {}

    private final Deque<Sample> samples = new ArrayDeque<>();
    private long done;

    /**
     * The sum of the rises. The work that is left is an estimate that goes up and down, so counting only its falls
     * would overstate the rate.
     */
    private long added;

    void onChange(long before, long after) {
        done += Math.max(0, before - after);
        added += Math.max(0, after - before);
    }

    void restart() {
        samples.clear();
    }

    void sample(long nowNs) {
        samples.add(new Sample(nowNs, done, added));
        while (nowNs - samples.element().ns > WINDOW_NS) {
            samples.remove();
        }
    }

    /** The seconds that the work will take, or -1 while the rate is unknown. */
    long secondsFor(long work, long nowNs) {
        Sample first = samples.peek();
        if (first == null || done == first.done) {
            return -1;
        }
        long fallen = done - first.done;
        // A large rise corrects an early estimate and says nothing of the rate, so rises cancel at most half of the
        // fall.
        long net = Math.max(fallen - (added - first.added), (fallen + 1) / 2);
        return Math.max(1, Math.round((nowNs - first.ns) / 1e9 * work / net));
    }

    /** Whether none was done for most of the window. */
    boolean isStalled(long nowNs) {
        Sample first = samples.peek();
        return first != null && done == first.done && nowNs - first.ns > WINDOW_NS * 2 / 3;
    }
}
