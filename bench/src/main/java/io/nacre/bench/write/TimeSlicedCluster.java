package io.nacre.bench.write;

import io.nacre.bench.testbed.Testbed;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** A cluster that is frozen outside its turns, so that its flushes, resizes and compiling count against itself. */
final class TimeSlicedCluster {
    private final Testbed testbed;
    private final List<String> daemons;
    private int written;
    private int untimed;
    private long nanos;
    private long frozenAtNanos;
    private long longestFreezeNanos;

    TimeSlicedCluster(Testbed testbed) {
        this.testbed = testbed;
        this.daemons = testbed.cluster().names();
        freeze();
    }

    int written() {
        return written;
    }

    /** Writes the next objects, until {@code end} are written or the time is up. */
    void turn(int end, Duration longest) {
        write(end, longest.toNanos());
    }

    void catchUp(TimeSlicedCluster leader) {
        write(leader.written, Long.MAX_VALUE);
    }

    private void write(int end, long limitNanos) {
        release();
        long startNanos = System.nanoTime();
        IntStream indexes = IntStream.iterate(
                written, index -> index < end && System.nanoTime() - startNanos < limitNanos, index -> index + 1);
        written += WriteLoad.keepInFlight(testbed, WriteLoad.IN_FLIGHT, indexes, latency -> {});
        nanos += System.nanoTime() - startNanos;
        freeze();
    }

    private void freeze() {
        testbed.cluster().freezeTogether(daemons);
        frozenAtNanos = System.nanoTime();
    }

    void resetClock() {
        untimed = written;
        nanos = 0;
    }

    void release() {
        testbed.cluster().thawTogether(daemons);
        longestFreezeNanos = Math.max(longestFreezeNanos, System.nanoTime() - frozenAtNanos);
    }

    /** Only once it is released. */
    TreeCostReport.Side side() {
        double seconds = (double) nanos / 1e9;
        return new TreeCostReport.Side(
                Collections.max(testbed.treeHeights()),
                seconds,
                (written - untimed) / seconds,
                (double) longestFreezeNanos / 1e9);
    }
}
