package io.nacre.bench.pace;

import io.nacre.bench.testbed.TargetOsd;
import io.nacre.bench.testbed.Testbed;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.tools.cli.Deadline;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Times how soon a running backfill follows the operator, by the objects that its primaries say are left. */
final class ControlLatency {
    /** Seconds from each command until the backfill showed its effect. */
    record Reactions(double pauseSeconds, double resumeSeconds, double rateSeconds) {}

    private static final long POLL_MILLIS = 20;
    private static final long WATCH_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final int SLOW_BACKFILL_SECONDS = 20;

    private final Testbed testbed;

    ControlLatency(Testbed testbed) {
        this.testbed = testbed;
    }

    /** Refills the target, which must be stopped and blank. */
    Reactions measure(TargetOsd targetOsd) throws IOException, InterruptedException {
        set(
                "recovery-rate",
                Math.max(1, (long) testbed.data().objects() * testbed.data().size() / SLOW_BACKFILL_SECONDS));
        testbed.cluster().start(targetOsd.name());
        untilBelow(testbed.data().objects() * 19L / 20, System.nanoTime());
        double pause = untilStill(set("recovery-paused", "on"));
        long paused = left();
        double resume = untilBelow(paused, set("recovery-paused", "off"));
        double rate = untilStill(set("recovery-rate", 1));
        set("recovery-rate", 0);
        testbed.awaitSettled();
        return new Reactions(pause, resume, rate);
    }

    /** Returns when the command was given. */
    private long set(String key, Object value) {
        long nanos = System.nanoTime();
        testbed.cluster().admin().command(new Command.SetConfig(key, value.toString()));
        return nanos;
    }

    private double untilStill(long since) throws InterruptedException {
        return untilStill(since, this::left, System::nanoTime);
    }

    /** Until the last progress within the watch, so a backfill that never stops scores the whole watch. */
    static double untilStill(long since, LongSupplier left, LongSupplier clock) throws InterruptedException {
        long movedAt = clock.getAsLong();
        for (long before = left.getAsLong(); clock.getAsLong() - since < WATCH_NANOS; Thread.sleep(POLL_MILLIS)) {
            long now = left.getAsLong();
            movedAt = now == before ? movedAt : clock.getAsLong();
            before = now;
        }
        return (double) (movedAt - since) / 1e9;
    }

    private double untilBelow(long objects, long since) {
        Deadline deadline = testbed.deadline();
        if (!deadline.await(() -> {
            long left = left();
            return left > 0 && left < objects;
        })) {
            throw deadline.missed("the backfill did not move", "report it with this command line");
        }
        return (double) (System.nanoTime() - since) / 1e9;
    }

    private long left() {
        return testbed.cluster().admin().describe(Testbed.POOL).stream()
                .mapToLong(report -> report.map(PgReport::objectsLeft).orElse(0L))
                .sum();
    }
}
