package io.nacre.wire.host;

import io.nacre.wire.Clock;
import java.util.function.LongSupplier;

/** The machine's clocks. {@code sleptNanos} is how long the thread that reads them has slept in all. */
record SystemClock(LongSupplier sleptNanos) implements Clock {
    @Override
    public long busyNanos() {
        return System.nanoTime() - sleptNanos.getAsLong();
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    @Override
    public long wallMillis() {
        return System.currentTimeMillis();
    }
}
