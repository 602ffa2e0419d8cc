package io.nacre.osd.admission;

import java.util.concurrent.TimeUnit;

/** Decides when those who wait in a queue are told that it moves. A short wait costs no message. */
public final class QueueNotices {
    private static final long INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private boolean waiting;
    private boolean moved;
    private long since;

    public void onMoved() {
        moved = true;
    }

    public boolean areDue(long now, boolean anyoneWaits) {
        boolean due = waiting && anyoneWaits && moved && now - since >= INTERVAL_NANOS;
        if (due || !waiting) {
            since = now;
            moved = false;
        }
        waiting = anyoneWaits;
        return due;
    }
}
