package io.nacre.wire.link;

import io.nacre.wire.CloseReason;
import java.util.concurrent.atomic.AtomicLongArray;

/** Totals since the start. One thread counts; any may read. */
@SuppressWarnings("EnumOrdinal")
public final class Counters {
    private final AtomicLongArray counts = new AtomicLongArray(Counter.values().length);
    private final AtomicLongArray closes = new AtomicLongArray(CloseReason.values().length);

    public long get(Counter counter) {
        return counts.get(counter.ordinal());
    }

    /** Connections that ended for this reason, failed handshakes included. */
    public long closed(CloseReason reason) {
        return closes.get(reason.ordinal());
    }

    void add(Counter counter, long amount) {
        counts.lazySet(counter.ordinal(), get(counter) + amount);
    }

    void addClosed(CloseReason reason) {
        closes.incrementAndGet(reason.ordinal());
    }
}
