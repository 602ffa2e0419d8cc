package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.wire.host.Host;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Bounds the operations that are under way, and the bytes that they hold. */
final class InFlightBudget {
    static final int MAX_BYTES = 64 << 20;
    static final int MAX_OPERATIONS = Host.MAX_TASKS / 2;

    // Fair, so that small operations cannot starve a large one.
    private final Semaphore bytes = new Semaphore(MAX_BYTES, true);
    private final Duration timeout;
    private volatile long movedNs = System.nanoTime();

    InFlightBudget(Duration timeout) {
        this.timeout = timeout;
    }

    /** Blocks while operations keep moving but leave no room. Returns what to give back. */
    int take(long wanted) {
        int charge = (int) Math.min(MAX_BYTES / 2, Math.max(MAX_BYTES / MAX_OPERATIONS, wanted));
        try {
            while (!bytes.tryAcquire(charge, timeout.toNanos(), TimeUnit.NANOSECONDS)) {
                if (System.nanoTime() - movedNs >= timeout.toNanos()) {
                    throw new NacreException.Unavailable(
                            "the client's queue is full and none of its operations moved in time; submit fewer at once");
                }
            }
            return charge;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new NacreException.Unavailable("interrupted while waiting for room in the client's queue");
        }
    }

    void onProgress() {
        movedNs = System.nanoTime();
    }

    void give(int charge) {
        onProgress();
        bytes.release(charge);
    }
}
