package io.nacre.wire.host;

import java.util.concurrent.TimeUnit;

/** When a packet was last missed, in either direction. A network that loses none pays for no remedy. */
final class LossTracker {
    private static final long REMEMBERED_NS = TimeUnit.MINUTES.toNanos(1);
    private static final long REPAIR_NS = TimeUnit.MILLISECONDS.toNanos(15);

    private long lastNs = System.nanoTime() - REMEMBERED_NS;

    void note(long nowNs) {
        lastNs = nowNs;
    }

    boolean areLikely(long nowNs) {
        return nowNs - lastNs < REMEMBERED_NS;
    }

    /** Whether a request to resend may have to be repeated soon. */
    boolean areUnderRepair(long nowNs) {
        return nowNs - lastNs < REPAIR_NS;
    }
}
