package io.nacre.wire;

/** A process's view of time. */
public interface Clock {
    /** Monotonic, with an arbitrary origin that means nothing to another process: compare by subtraction. */
    long nanoTime();

    /** For display only. Wall clocks decide nothing. */
    long wallMillis();
}
