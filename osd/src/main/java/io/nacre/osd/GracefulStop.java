package io.nacre.osd;

import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.MonitorSession;
import java.util.concurrent.TimeUnit;

/** A graceful stop: asks the monitor to hand this OSD's PGs over, and waits a bounded time to be marked down. */
final class GracefulStop {
    private static final long REPEAT_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final MonitorSession session;
    private final int osd;
    private final long nonce;
    private final long startedAt;
    private final Runnable onLeft;
    private long askedAt;
    private boolean left;

    GracefulStop(MonitorSession session, int osd, long nonce, long now, Runnable onLeft) {
        this.session = session;
        this.osd = osd;
        this.nonce = nonce;
        this.startedAt = now;
        this.askedAt = now - REPEAT_NANOS;
        this.onLeft = onLeft;
    }

    /** It waits until the store's progress is {@code recorded}, so that the map knows of every write. */
    void advance(long now, boolean up, boolean recorded) {
        if (left) {
            return;
        }
        if (!up || session.noLeaderReason() != null || now - startedAt >= PATIENCE_NANOS) {
            left = true;
            session.send(new FromOsd.Stopping(osd, nonce));
            onLeft.run();
        } else if (recorded && now - askedAt >= REPEAT_NANOS) {
            askedAt = now;
            session.send(new FromOsd.HandOver(osd, nonce));
        }
    }
}
