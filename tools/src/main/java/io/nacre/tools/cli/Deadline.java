package io.nacre.tools.cli;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** One bound on a wait of several steps. */
public final class Deadline {
    private static final long MIN_PAUSE_NANOS = 2_000_000;
    private static final long MAX_PAUSE_NANOS = 100_000_000;

    private final long startNanos = System.nanoTime();
    private final Duration limit;

    public Deadline(Duration limit) {
        this.limit = limit;
    }

    /** What is left, but at least a millisecond. */
    public Duration remaining() {
        return Duration.ofNanos(Math.max(1_000_000, limit.toNanos() - elapsedNanos()));
    }

    /** Polls, less often as time passes, and returns false if the condition is still false at the deadline. */
    public boolean await(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            if (elapsedNanos() >= limit.toNanos()) {
                return false;
            }
            LockSupport.parkNanos(Math.max(MIN_PAUSE_NANOS, Math.min(MAX_PAUSE_NANOS, elapsedNanos() / 50)));
        }
        return true;
    }

    public Failure missed(String what, String remedy) {
        return new Failure(
                ExitCode.UNAVAILABLE, "%s within %s; %s".formatted(what, Text.seconds(limit.toMillis() / 1e3), remedy));
    }

    private long elapsedNanos() {
        return System.nanoTime() - startNanos;
    }
}
