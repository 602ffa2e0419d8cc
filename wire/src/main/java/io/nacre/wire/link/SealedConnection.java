package io.nacre.wire.link;

import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Payload;
import io.nacre.wire.Role;
import io.nacre.wire.codec.UndecodableException;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One connection: a handshake, then numbered, sealed batches in each direction. */
final class SealedConnection implements Connection, Inbox.Receiver {
    private static final byte DATA = 4;
    private static final int HEADER_BYTES = 1 + Long.BYTES;
    static final int OVERHEAD_BYTES = HEADER_BYTES + Security.TAG_BYTES;

    /** While others wait for the room that a message holds, it must arrive at 128 KiB a second. */
    private static final long SLOWEST_NS_PER_BYTE = 1_000_000_000L / (128 << 10);

    /** More than this is bulk data, which takes turns with that of other connections. */
    private static final int MAX_LIGHT_BYTES = 8 << 10;

    private static final long REFUSAL_LOG_INTERVAL_NS = 10_000_000_000L;

    private final Channel channel;
    private final SharedBuffers shared;
    private final Handshake handshake;
    private final Outbox outbox = new Outbox();
    private final Inbox inbox;
    private Security.@Nullable Session session;
    private @Nullable Node node;

    private long nextSent;
    private long nextExpected;
    private long sentAtNs;
    private long heardAtAwakeNs;

    /** When the unfinished message will be {@link Endpoint#TIMEOUT_NS} behind the slowest pace. */
    private long overdueAtAwakeNs;

    private boolean receivingBulk;
    private boolean knownToNode;
    private boolean open = true;
    private @Nullable CloseReason failure;

    SealedConnection(Channel channel, SharedBuffers shared, Security security, boolean connector, long awakeNs) {
        this.channel = channel;
        this.shared = shared;
        this.handshake = new Handshake(channel, security, connector);
        this.inbox = new Inbox(shared.room, this);
        this.knownToNode = connector;
        this.heardAtAwakeNs = awakeNs;
    }

    @Override
    public int send(Message message) {
        if (!open) {
            return 0;
        }
        try {
            int size = shared.codec.encode(message, shared.encoding);
            if (queuedBytes() + size > MAX_QUEUED_BYTES) {
                fail(CloseReason.OVERFLOW);
                return 0;
            }
            outbox.add(shared.encoding, size);
            shared.counters.add(Counter.MESSAGES_SENT, 1);
            return size;
        } finally {
            shared.encoding.clear();
        }
    }

    @Override
    public long queuedBytes() {
        return outbox.bytes();
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public Role role() {
        return handshake.role();
    }

    @Override
    public void favour() {
        inbox.favour();
    }

    @Override
    public void close() {
        failure = null;
        if (open) {
            open = false;
            outbox.clear();
            inbox.clear();
            channel.close();
        }
    }

    @Override
    public String toString() {
        return channel.toString();
    }

    int queuedSlices() {
        return outbox.slices();
    }

    /** Whether a peer opened it and has yet to prove a key. */
    boolean isStranger() {
        return open && session == null && !knownToNode;
    }

    /** Tells the node why this closed connection ended, if it needs to know. */
    void report(Node node) {
        if (failure != null && knownToNode) {
            node.onClosed(this, failure);
        }
    }

    /** How long until a keep-alive is due. One that is overdue waits for the channel, which will wake the process. */
    long nanosToKeepAlive(long nowNs) {
        long leftNs = sentAtNs + Endpoint.KEEP_ALIVE_NS - nowNs;
        return session == null || (leftNs <= 0 && !channel.hasRoom()) ? Endpoint.KEEP_ALIVE_NS : leftNs;
    }

    /** Returns true if more frames may be waiting. */
    boolean receive(Node node, PassBudget budget, long nowNs, long awakeNs) {
        this.node = node;
        if (!inbox.keepsOthersWaiting()) {
            overdueAtAwakeNs = awakeNs + Endpoint.TIMEOUT_NS;
        }
        for (int frames = 0; open; frames++) {
            if (inbox.isWaiting()) {
                // The peer is not to blame for a silence that this end imposes.
                heardAtAwakeNs = awakeNs;
                channel.pause();
                return false;
            }
            if (!budget.allows(frames, receivingBulk)) {
                // A flood of worthless frames must not hold a connection open.
                if (frames > 0 && awakeNs - heardAtAwakeNs > Endpoint.TIMEOUT_NS) {
                    fail(CloseReason.TIMED_OUT);
                }
                return open;
            }
            int length = channel.receive(shared.frame);
            receivingBulk = length > MAX_LIGHT_BYTES;
            if (length == 0) {
                onDry(awakeNs);
                return false;
            }
            budget.spend(length);
            shared.counters.add(Counter.FRAMES_RECEIVED, 1);
            shared.counters.add(Counter.BYTES_RECEIVED, length);
            if (session == null) {
                onHandshake(length, nowNs, awakeNs);
            } else {
                onData(session, length - OVERHEAD_BYTES, awakeNs);
            }
        }
        return false;
    }

    /** Returns true if more is queued and the channel has room for it. */
    boolean flush(PassBudget budget, long nowNs) {
        for (int frames = 0; open && session != null; frames++) {
            boolean keepAliveDue = nowNs - sentAtNs >= Endpoint.KEEP_ALIVE_NS;
            if ((outbox.bytes() == 0 && !keepAliveDue) || !channel.hasRoom()) {
                return false;
            }
            boolean allowed = budget.allows(frames, outbox.bytes() > MAX_LIGHT_BYTES);
            if (!allowed && !keepAliveDue) {
                return true;
            }
            // An empty batch is the keep-alive. Its number also reveals the loss of the frame before it.
            Payload batch = allowed ? outbox.take(shared.batch) : Payload.EMPTY;
            int length = batch.length() + OVERHEAD_BYTES;
            ByteBuffer.wrap(shared.frame).put(DATA).putLong(nextSent);
            session.seal(nextSent++, batch, shared.frame, HEADER_BYTES);
            channel.send(shared.frame, length);
            sentAtNs = nowNs;
            budget.spend(length);
            shared.counters.add(Counter.FRAMES_SENT, 1);
            shared.counters.add(Counter.BYTES_SENT, length);
        }
        return false;
    }

    @Override
    public boolean onEncoded(byte[] bytes, int offset, int length, boolean own) {
        Message message;
        try {
            message = shared.codec.decode(bytes, offset, length, own);
        } catch (UndecodableException e) {
            shared.log.warn("Closing the connection with {}: {}", channel, e.getMessage());
            shared.counters.add(Counter.DROPPED_UNDECODABLE, 1);
            fail(CloseReason.BROKEN);
            return false;
        }
        knownToNode = true;
        shared.counters.add(Counter.MESSAGES_RECEIVED, 1);
        Objects.requireNonNull(node).onMessage(this, message, length);
        return open;
    }

    private void onDry(long awakeNs) {
        CloseReason ending = channel.ending();
        if (ending != null) {
            fail(ending);
        } else if (awakeNs - heardAtAwakeNs > Endpoint.TIMEOUT_NS) {
            fail(CloseReason.TIMED_OUT);
        } else if (awakeNs > overdueAtAwakeNs) {
            shared.log.warn(
                    "Closing the connection with {}: its message is too slow, and others wait for its room", channel);
            fail(CloseReason.TIMED_OUT);
        }
    }

    private void onHandshake(int length, long nowNs, long awakeNs) {
        switch (handshake.onFrame(shared.frame, length)) {
            case IGNORED -> shared.counters.add(Counter.DROPPED_MALFORMED, 1);
            case CONTINUING -> {}
            case UNAUTHORISED ->
                refuse(CloseReason.UNAUTHORISED, "its key is not the same; copy the right one", awakeNs);
            case INCOMPATIBLE -> refuse(CloseReason.INCOMPATIBLE, handshake.describeMismatch(), awakeNs);
            case DONE -> {
                session = handshake.session();
                sentAtNs = nowNs;
                heardAtAwakeNs = awakeNs;
                channel.trust();
                shared.counters.add(Counter.CONNECTIONS_ESTABLISHED, 1);
            }
        }
    }

    private void refuse(CloseReason reason, String why, long awakeNs) {
        if (awakeNs >= shared.quietUntilAwakeNs) {
            shared.quietUntilAwakeNs = awakeNs + REFUSAL_LOG_INTERVAL_NS;
            shared.log.warn("No connection with {}: {}", channel, why);
        }
        fail(reason);
    }

    private void onData(Security.Session keys, int batchBytes, long awakeNs) {
        if (batchBytes < 0 || shared.frame[0] != DATA) {
            shared.counters.add(Counter.DROPPED_MALFORMED, 1);
            return;
        }
        long sequence = ByteBuffer.wrap(shared.frame).getLong(1);
        boolean inPlace = inbox.continuesWith(batchBytes);
        byte[] plain = inPlace ? inbox.array() : shared.batch;
        if (sequence < nextExpected) {
            shared.counters.add(Counter.DROPPED_REPLAYED, 1);
        } else if (!keys.open(sequence, shared.frame, HEADER_BYTES, batchBytes, plain, inPlace ? inbox.filled() : 0)) {
            shared.counters.add(Counter.DROPPED_FORGED, 1);
        } else if (sequence > nextExpected) {
            fail(CloseReason.BROKEN);
        } else {
            nextExpected++;
            heardAtAwakeNs = awakeNs;
            overdueAtAwakeNs =
                    Math.min(overdueAtAwakeNs + batchBytes * SLOWEST_NS_PER_BYTE, awakeNs + Endpoint.TIMEOUT_NS);
            if (inPlace) {
                inbox.advance(batchBytes);
            } else if (!inbox.feed(plain, batchBytes)) {
                shared.counters.add(Counter.DROPPED_UNDECODABLE, 1);
                fail(CloseReason.BROKEN);
            }
        }
    }

    void fail(CloseReason reason) {
        if (open) {
            close();
            failure = reason;
            shared.counters.addClosed(reason);
        }
    }
}
