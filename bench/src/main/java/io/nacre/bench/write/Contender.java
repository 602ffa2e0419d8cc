package io.nacre.bench.write;

import io.nacre.bench.rig.Rig;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** A cluster that is frozen outside its turns, so that its flushes, resizes and compiling count against itself. */
final class Contender {
    private final Rig rig;
    private final List<String> daemons;
    private int written;
    private int untimed;
    private long nanos;

    Contender(Rig rig) {
        this.rig = rig;
        this.daemons = rig.cluster().names();
        daemons.forEach(rig.cluster()::freeze);
    }

    int written() {
        return written;
    }

    /** Writes the next objects, until {@code end} are written or the time is up. */
    void turn(int end, Duration longest) {
        release();
        long startNanos = System.nanoTime();
        long limit = longest.toNanos();
        IntStream indexes = IntStream.iterate(
                written, index -> index < end && System.nanoTime() - startNanos < limit, index -> index + 1);
        written += Writes.keepInFlight(rig, Writes.IN_FLIGHT, indexes, latency -> {});
        nanos += System.nanoTime() - startNanos;
        daemons.forEach(rig.cluster()::freeze);
    }

    void resetClock() {
        untimed = written;
        nanos = 0;
    }

    void release() {
        daemons.forEach(rig.cluster()::thaw);
    }

    /** Only once it is released. */
    TreeCostReport.Side side() {
        double seconds = (double) nanos / 1e9;
        return new TreeCostReport.Side(Collections.max(rig.treeHeights()), seconds, (written - untimed) / seconds);
    }
}
