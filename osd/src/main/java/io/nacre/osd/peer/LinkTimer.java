package io.nacre.osd.peer;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Clock;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Times the bytes that reach one OSD between the answers to two pings, whichever PGs sent those. The link's time is that
 * in which neither side had anything to do: a fresh JVM is slow, but its link is not.
 */
public final class LinkTimer {
    private static final long MAX_IDLE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    /** An older reading is discarded, since the peer may have restarted and reset its clock. */
    private static final long MAX_AGE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private record Reading(long at, long idleNanos, long peerBusyNanos) {}

    private final Clock clock;
    private final LinkSpeed speed = new LinkSpeed();
    private final Set<PgId> waiting = new TreeSet<>();
    private @Nullable PgId pinger;
    private long sampleBytes;
    private @Nullable Reading last;
    private long sentBytes;

    LinkTimer(Clock clock) {
        this.clock = clock;
    }

    public LinkSpeed speed() {
        return speed;
    }

    /** Whether no ping is on its way. If one is, {@link #release} will wake this PG. */
    public boolean isFreeFor(PgId pg) {
        if (pinger != null) {
            waiting.add(pg);
        }
        return pinger == null;
    }

    /** Whether a sample may start at the last answer. Time spent waiting for anything else would count as the link's. */
    public boolean isPrimed() {
        return last != null
                && idleNanos() - last.idleNanos <= MAX_IDLE_NANOS
                && clock.nanoTime() - last.at <= MAX_AGE_NANOS;
    }

    public void onSent(int bytes) {
        sentBytes += bytes;
    }

    /** A ping that ends no sample only primes the timer. */
    public void onPing(PgId pg, boolean endsSample) {
        pinger = pg;
        sampleBytes = endsSample ? sentBytes : 0;
        sentBytes = 0;
    }

    public void onPong(long peerBusyNanos) {
        var now = new Reading(clock.nanoTime(), idleNanos(), peerBusyNanos);
        if (last != null && sampleBytes > 0) {
            long nanos = now.idleNanos - last.idleNanos - (now.peerBusyNanos - last.peerBusyNanos);
            speed.onSample(sampleBytes, Math.max(1, nanos), now.at);
        }
        last = now;
    }

    public void release(PgId pg, Consumer<PgId> wake) {
        if (pg.equals(pinger)) {
            pinger = null;
            waiting.forEach(wake);
            waiting.clear();
        }
    }

    private long idleNanos() {
        return clock.nanoTime() - clock.busyNanos();
    }
}
