package io.nacre.osd;

import io.nacre.protocol.SyncTimer;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether the OSD can do its work, and once it could not, when it may ask to be marked up again. */
final class ImpairmentDetector {
    private static final Logger LOG = LoggerFactory.getLogger(ImpairmentDetector.class);

    /** How long the OSD must be healthy before it rejoins. A disk that stalls on every sync stalls again sooner. */
    private static final long FIRST_HOLD_NANOS = TimeUnit.SECONDS.toNanos(8);

    private static final long MAX_HOLD_NANOS = TimeUnit.SECONDS.toNanos(64);
    private static final long FORGIVE_NANOS = TimeUnit.MINUTES.toNanos(10);

    private final SyncTimer syncs;
    private Optional<String> outside = Optional.empty();
    private Optional<String> cause = Optional.empty();
    private Optional<String> preparing = Optional.empty();

    private long holdNanos;
    private long impairedAt;

    ImpairmentDetector(long now) {
        syncs = new SyncTimer(now);
        impairedAt = now - FORGIVE_NANOS;
    }

    void onTrouble(Optional<String> trouble) {
        outside = trouble;
    }

    /** {@code stalled} says that a sync is awaited, and that none has finished since the last call. */
    void advance(long now, boolean stalled) {
        syncs.advance(now, stalled);
        Optional<String> next = outside.isEmpty() && syncs.isStalled() ? Optional.of(SyncTimer.CAUSE) : outside;
        if (next.isPresent() && cause.isEmpty()) {
            LOG.error("this OSD cannot do its work: {}", next.get());
            if (mayBoot(now)) {
                holdNanos =
                        now - impairedAt >= FORGIVE_NANOS ? FIRST_HOLD_NANOS : Math.min(2 * holdNanos, MAX_HOLD_NANOS);
            }
        } else if (next.isEmpty() && cause.isPresent()) {
            LOG.info(
                    "this OSD works again; if it was marked down, it returns after {} s without trouble",
                    TimeUnit.NANOSECONDS.toSeconds(holdNanos));
        }
        cause = next;
        if (cause.isPresent()) {
            impairedAt = now;
        }
    }

    /** Work that must end before the first boot. It is reported like a fault, but no pause follows it. */
    void onPreparing(Optional<String> work) {
        preparing = work;
    }

    Optional<String> cause() {
        return cause.isPresent() ? cause : preparing;
    }

    boolean mayBoot(long now) {
        return cause.isEmpty() && preparing.isEmpty() && now - impairedAt >= holdNanos;
    }
}
