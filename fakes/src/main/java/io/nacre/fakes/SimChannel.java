package io.nacre.fakes;

import io.nacre.wire.CloseReason;
import io.nacre.wire.link.Channel;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One end of a simulated channel, with latency, bandwidth, a window, and the world's network faults. */
final class SimChannel implements Channel {
    private static final int WINDOW_BYTES = 512 << 10;
    private static final long MIN_LATENCY_NS = 50_000;
    private static final long MAX_LATENCY_NS = 400_000;
    private static final long NS_PER_BYTE = 4;
    private static final long MAX_STRAGGLE_NS = 20_000_000;

    private final SimLink link;
    private final SimWorld world;
    private final @Nullable SimProcess<?> remote;
    private final String remoteName;
    private final ArrayDeque<byte[]> arrived = new ArrayDeque<>(4);
    private @Nullable SimChannel peer;
    private @Nullable CloseReason ending;
    private boolean closed;
    private boolean waitingForRoom;
    private int unreadBytes;
    private long lastArrivalNs;
    private long framesSent;
    private long newestArrived;

    SimChannel(SimLink link, @Nullable SimProcess<?> remote, String remoteName) {
        this.link = link;
        this.world = link.world;
        this.remote = remote;
        this.remoteName = remoteName;
    }

    /** Reaches whichever boot listens when the call arrives. */
    void dial() {
        if (isCut()) {
            world.count(SimFault.FRAME_CUT);
            return;
        }
        world.at(nextArrivalNs(0), () -> {
            SimLink listener = remote == null ? null : remote.link();
            if (listener != null) {
                peer = listener.answer(link.process);
                peer.peer = this;
            } else if (remote == null || (remote.refusesConnections() && !remote.isCutFrom(link.process))) {
                world.at(nextArrivalNs(0), () -> onEnd(CloseReason.PEER_GONE));
            }
        });
    }

    @Override
    public boolean hasRoom() {
        waitingForRoom = unreadBytes + SimLink.FRAME_BYTES > WINDOW_BYTES;
        return !waitingForRoom || closed || link.isDead();
    }

    @Override
    public void send(byte[] frame, int length) {
        if (closed || link.isDead()) {
            return;
        }
        NetworkFaultRates faultRates = world.faultRates();
        if (isCut()) {
            world.count(SimFault.FRAME_CUT);
        } else if (!strikes(faultRates.loss(), SimFault.FRAME_LOST)) {
            transmit(Arrays.copyOf(frame, length), faultRates);
        }
    }

    @Override
    public int receive(byte[] frame) {
        byte[] next = arrived.poll();
        if (next == null) {
            return 0;
        }
        System.arraycopy(next, 0, frame, 0, next.length);
        SimChannel sender = Objects.requireNonNull(peer);
        sender.unreadBytes -= next.length;
        if (sender.waitingForRoom) {
            sender.waitingForRoom = false;
            sender.link.process.wake();
        }
        return next.length;
    }

    @Override
    public void trust() {}

    @Override
    public @Nullable CloseReason ending() {
        return ending;
    }

    @Override
    public void close() {
        end(CloseReason.RESET);
    }

    @Override
    public String toString() {
        return remoteName;
    }

    /** Closes this end, and tells the peer if there is a reason to give. */
    void end(@Nullable CloseReason reason) {
        if (closed || link.isDead()) {
            return;
        }
        closed = true;
        arrived.clear();
        link.forget(this);
        if (reason != null && !isCut()) {
            world.at(nextArrivalNs(0), () -> {
                if (peer != null) {
                    peer.onEnd(reason);
                }
            });
        }
    }

    boolean leadsTo(SimProcess<?> process) {
        return process.equals(remote);
    }

    void hintFalsely() {
        world.count(SimFault.FALSE_HINT);
        onEnd(CloseReason.PEER_GONE);
    }

    void holdUntil(long timeNs) {
        lastArrivalNs = Math.max(lastArrivalNs, timeNs);
    }

    private void transmit(byte[] frame, NetworkFaultRates faultRates) {
        long number = ++framesSent;
        if (strikes(faultRates.delay(), SimFault.FRAME_DELAYED)) {
            long delayNs = world.chance().nextLong(faultRates.maxDelay().toNanos() + 1);
            lastArrivalNs = Math.max(lastArrivalNs, world.nowNs() + delayNs);
        }
        long arrivalNs = nextArrivalNs(frame.length);
        if (faultRates.reordering() > 0 && world.chance().nextDouble() < faultRates.reordering()) {
            arrivalNs += world.chance().nextLong(MAX_STRAGGLE_NS);
        }
        deliverAt(arrivalNs, frame, number);
        if (strikes(faultRates.duplication(), SimFault.FRAME_DUPLICATED)) {
            deliverAt(arrivalNs + world.chance().nextLong(MAX_STRAGGLE_NS), frame, 0);
        }
    }

    /** A duplicate has the number 0, so that it is not counted as reordered too. */
    private void deliverAt(long timeNs, byte[] frame, long number) {
        unreadBytes += frame.length;
        world.at(timeNs, () -> {
            if (peer == null || peer.closed) {
                return;
            }
            if (number > newestArrived + 1) {
                world.count(SimFault.FRAME_REORDERED);
            }
            newestArrived = Math.max(newestArrived, number);
            peer.arrived.add(frame);
            peer.link.process.wake();
        });
    }

    private void onEnd(CloseReason reason) {
        if (!closed) {
            ending = reason;
            link.process.wake();
        }
    }

    private long nextArrivalNs(int bytes) {
        long earliestNs = world.nowNs() + world.chance().nextLong(MIN_LATENCY_NS, MAX_LATENCY_NS);
        lastArrivalNs = Math.max(lastArrivalNs, earliestNs) + bytes * NS_PER_BYTE;
        return lastArrivalNs;
    }

    private boolean strikes(double chance, SimFault fault) {
        boolean hit = chance > 0 && world.chance().nextDouble() < chance;
        if (hit) {
            world.count(fault);
        }
        return hit;
    }

    private boolean isCut() {
        return remote != null && link.process.isCutFrom(remote);
    }
}
