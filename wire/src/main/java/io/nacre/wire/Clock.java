package io.nacre.wire;

/** A process's view of time. */
public interface Clock {
    /** Monotonic, with an arbitrary origin that means nothing to another process: compare by subtraction. */
    long nanoTime();

    /** How much of that time the node's thread has not been waiting for work. Simulated work takes none. */
    default long busyNanos() {
        return 0;
    }

    /** For display only. Wall clocks decide nothing. */
    long wallMillis();
}
