package io.nacre.osd.recovery;

import io.nacre.osd.context.Throttle;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.LinkSpeed;
import io.nacre.osd.peer.LinkTimer;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.protocol.map.PgId;
import io.nacre.wire.Clock;
import java.util.function.Consumer;

/** Measures how fast one recovery's data reaches its target, by sending it in timed samples for a moment. */
final class LinkProbe implements AutoCloseable {
    private final Clock clock;
    private final PgId pg;
    private final FollowerSession session;
    private final LinkTimer timer;
    private final Throttle throttle;
    private final RecoveryCounters counters;
    private final Consumer<PgId> wake;
    private boolean requested;
    private boolean pinging;
    private boolean sampling;

    LinkProbe(
            Clock clock,
            PgId pg,
            FollowerSession session,
            LinkTimer timer,
            Throttle throttle,
            RecoveryCounters counters,
            Consumer<PgId> wake) {
        this.clock = clock;
        this.pg = pg;
        this.session = session;
        this.timer = timer;
        this.throttle = throttle;
        this.counters = counters;
        this.wake = wake;
    }

    /** Until this is called, nothing is measured. */
    void request() {
        requested = true;
    }

    /** Whether data goes whole and one message at a time just now, to be timed. */
    boolean isMeasuring() {
        return pinging || (requested && !isThrottled() && !timer.speed().isKnown(clock.nanoTime()));
    }

    /** The last figure, or 0. */
    double bytesPerSecond() {
        return isThrottled() ? (double) throttle.rate() : timer.speed().bytesPerSecond();
    }

    /**
     * How much of {@code bytes} may be sent now. While the link is measured, that is one sample, or nothing as long as
     * other messages are on their way.
     */
    int admit(int bytes, boolean linkIsQuiet) {
        sampling = isMeasuring();
        if (!sampling) {
            return bytes;
        }
        if (!linkIsQuiet || !timer.isFreeFor(pg)) {
            return 0;
        }
        if (!timer.isPrimed()) {
            ping(false); // It carries no data, and only sets the clocks.
            return 0;
        }
        return Math.min(bytes, timer.speed().sampleBytes());
    }

    void onSent(int bytes) {
        timer.onSent(bytes);
    }

    /** The data that {@link #admit} allowed has been sent. If that was a sample, a ping times it. */
    void onDataSent() {
        if (sampling) {
            sampling = false;
            ping(true);
        }
    }

    void onPong(FollowerMessage.Pong pong) {
        timer.onPong(pong.busyNanos());
        close();
    }

    @Override
    public void close() {
        pinging = false;
        timer.release(pg, wake);
    }

    private void ping(boolean endsSample) {
        timer.onPing(pg, endsSample);
        pinging = true;
        counters.dataBytes += session.send(new PrimaryMessage.Ping());
    }

    /** A low {@code recovery-rate} is a slow link that needs no measuring. */
    private boolean isThrottled() {
        return throttle.rate() > 0 && throttle.rate() < LinkSpeed.FAST;
    }
}
