package io.nacre.osd.recovery;

import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.Throttle;
import io.nacre.osd.delta.Challenger;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import java.util.ArrayDeque;
import java.util.Deque;

/** Sends a recovery's data, and bounds it: by {@code recovery-rate}, and by how much the target has not synced yet. */
final class PushWindow {
    private final OsdLimits limits;
    private final FollowerSession session;
    private final Throttle throttle;
    private final LinkProbe link;
    private final Challenger challenger;
    private final RecoveryCounters counters;

    /** The size of each message that the target has yet to report as stored, in order. */
    private final Deque<Integer> unsynced = new ArrayDeque<>();

    private long unsyncedBytes;

    PushWindow(
            OsdLimits limits,
            FollowerSession session,
            Throttle throttle,
            LinkProbe link,
            Challenger challenger,
            RecoveryCounters counters) {
        this.limits = limits;
        this.session = session;
        this.throttle = throttle;
        this.link = link;
        this.challenger = challenger;
        this.counters = counters;
    }

    boolean isThrottled() {
        return !throttle.isOpen();
    }

    /** A target judges its space once a cycle, so no more may be on its way than it has room for. */
    boolean isFull() {
        long window = Math.min(limits.pushWindowBytes(), session.room().windowBytes());
        return unsyncedBytes + challenger.heldBytes() >= Math.max(1, window);
    }

    /** How much data may go now. Asking may start a measurement, so it is left until there is data to send. */
    int portion() {
        return link.admit(throttle.portion(limits.pushBytes()), challenger.unsettled() == 0);
    }

    /** Sends the objects or chunks that a {@link #portion} allowed. */
    void sendPortion(PrimaryMessage data) {
        send(data);
        link.onDataSent();
    }

    void send(PrimaryMessage message) {
        int bytes = transmit(message);
        if (message instanceof PrimaryMessage.Push push) {
            counters.pushed += push.objects().size();
        }
        if (message instanceof PrimaryMessage.Challenge) {
            challenger.count(bytes);
        } else if (!(message instanceof PrimaryMessage.Offer)) {
            awaitStored(bytes);
        }
    }

    void sendPatch(Challenger.Patched patched) {
        challenger.count(transmit(patched.patch()));
        awaitStored(patched.weight());
    }

    void onStored() {
        unsyncedBytes -= unsynced.remove();
    }

    private int transmit(PrimaryMessage message) {
        int bytes = session.send(message);
        counters.dataBytes += bytes;
        throttle.spend(bytes);
        link.onSent(bytes);
        return bytes;
    }

    private void awaitStored(int bytes) {
        unsynced.add(bytes);
        unsyncedBytes += bytes;
    }
}
