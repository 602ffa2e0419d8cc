package io.nacre.protocol;

import java.util.concurrent.TimeUnit;

/** Times how long a daemon's disk has gone without finishing a sync that is awaited (rule 15). */
public final class SyncTimer {
    public static final String CAUSE = "its disk has finished no sync for 5 s";

    /** A slow disk finishes some sync in this time, however long its queue is. */
    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** A longer gap between two cycles is a pause of the whole process, and says nothing of the disk. */
    private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private long checkedAt;
    private long stalledNanos;

    public SyncTimer(long now) {
        checkedAt = now;
    }

    /** {@code waiting} says that a sync is awaited, and that none has finished since the last call. */
    public void advance(long now, boolean waiting) {
        stalledNanos = waiting ? stalledNanos + Math.min(now - checkedAt, PAUSE_NANOS) : 0;
        checkedAt = now;
    }

    public boolean isStalled() {
        return stalledNanos >= STALL_NANOS;
    }
}
