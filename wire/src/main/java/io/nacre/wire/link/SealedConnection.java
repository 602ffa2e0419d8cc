package io.nacre.wire.link;

import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Role;
import io.nacre.wire.codec.UndecodableException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One connection: a handshake, then numbered, sealed batches in each direction. */
final class SealedConnection implements Connection, Inbox.Receiver {
    private static final byte DATA = 4;
    private static final int HEADER_BYTES = 1 + Long.BYTES;
    static final int OVERHEAD_BYTES = HEADER_BYTES + Security.TAG_BYTES;

    /** Bounds one connection's share of a cycle, in each direction. */
    private static final int FRAMES_PER_CYCLE = 16;

    private static final long REFUSAL_LOG_INTERVAL_NS = 10_000_000_000L;

    private final Channel channel;
    private final SharedBuffers shared;
    private final Handshake handshake;
    private final Outbox outbox = new Outbox();
    private final Inbox inbox;
    private Security.@Nullable Session session;
    private @Nullable Node node;

    /** A frame that the channel had no room for. It is kept, because its number must not be sealed again. */
    private byte @Nullable [] refused;

    private long nextSent;
    private long nextExpected;
    private long sentAtNs;
    private long heardAtAwakeNs;
    private boolean knownToNode;
    private boolean open = true;
    private @Nullable CloseReason failure;

    SealedConnection(Channel channel, SharedBuffers shared, Security security, boolean connector, long awakeNs) {
        this.channel = channel;
        this.shared = shared;
        this.handshake = new Handshake(channel, security, connector);
        this.inbox = new Inbox(shared);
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
        return outbox.bytes() + (refused == null ? 0 : refused.length - OVERHEAD_BYTES);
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
    public void close() {
        failure = null;
        if (open) {
            open = false;
            refused = null;
            outbox.clear();
            inbox.clear();
            channel.close();
        }
    }

    @Override
    public String toString() {
        return channel.toString();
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

    /** Returns true if more frames may be waiting. */
    boolean receive(Node node, long nowNs, long awakeNs) {
        this.node = node;
        for (int i = 0; i < FRAMES_PER_CYCLE && open; i++) {
            int length = channel.receive(shared.frame);
            if (length == 0) {
                CloseReason ending = channel.ending();
                if (ending != null) {
                    fail(ending);
                } else if (awakeNs - heardAtAwakeNs > Endpoint.TIMEOUT_NS) {
                    fail(CloseReason.TIMED_OUT);
                }
                return false;
            }
            shared.counters.add(Counter.FRAMES_RECEIVED, 1);
            shared.counters.add(Counter.BYTES_RECEIVED, length);
            if (session == null) {
                onHandshake(length, nowNs, awakeNs);
            } else {
                onData(session, length, awakeNs);
            }
        }
        // A flood of worthless frames must not hold a connection open.
        if (awakeNs - heardAtAwakeNs > Endpoint.TIMEOUT_NS) {
            fail(CloseReason.TIMED_OUT);
        }
        return open;
    }

    /** Returns true if more is queued and the channel may have room for it. */
    boolean flush(long nowNs) {
        if (!open || session == null) {
            return false;
        }
        if (refused != null) {
            if (!offer(refused, refused.length, nowNs)) {
                return false;
            }
            refused = null;
        }
        // An empty batch is the keep-alive. Its number also reveals the loss of the frame before it.
        for (int i = 0; outbox.bytes() > 0 || nowNs - sentAtNs >= Endpoint.KEEP_ALIVE_NS; i++) {
            if (i == FRAMES_PER_CYCLE) {
                return true;
            }
            int room = Math.min(shared.frame.length, channel.maxFrameBytes()) - OVERHEAD_BYTES;
            int length = outbox.take(shared.batch, room);
            ByteBuffer.wrap(shared.frame).put(DATA).putLong(nextSent);
            session.seal(nextSent++, shared.batch, length, shared.frame, HEADER_BYTES);
            if (!offer(shared.frame, length + OVERHEAD_BYTES, nowNs)) {
                refused = Arrays.copyOf(shared.frame, length + OVERHEAD_BYTES);
                break;
            }
        }
        return false;
    }

    @Override
    public boolean onEncoded(byte[] bytes, int offset, int length) {
        Message message;
        try {
            message = shared.codec.decode(bytes, offset, length);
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

    private boolean offer(byte[] frame, int length, long nowNs) {
        if (!channel.offer(frame, length)) {
            return false;
        }
        sentAtNs = nowNs;
        shared.counters.add(Counter.FRAMES_SENT, 1);
        shared.counters.add(Counter.BYTES_SENT, length);
        return true;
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

    private void onData(Security.Session keys, int length, long awakeNs) {
        if (length < OVERHEAD_BYTES || shared.frame[0] != DATA) {
            shared.counters.add(Counter.DROPPED_MALFORMED, 1);
            return;
        }
        long sequence = ByteBuffer.wrap(shared.frame).getLong(1);
        if (sequence < nextExpected) {
            shared.counters.add(Counter.DROPPED_REPLAYED, 1);
        } else if (!keys.open(sequence, shared.frame, HEADER_BYTES, length - OVERHEAD_BYTES, shared.batch)) {
            shared.counters.add(Counter.DROPPED_FORGED, 1);
        } else if (sequence > nextExpected) {
            fail(CloseReason.BROKEN);
        } else {
            nextExpected++;
            heardAtAwakeNs = awakeNs;
            CloseReason fault = inbox.feed(shared.batch, length - OVERHEAD_BYTES, this);
            if (fault != null) {
                fail(fault);
            }
        }
    }

    private void fail(CloseReason reason) {
        if (open) {
            close();
            failure = reason;
            shared.counters.addClosed(reason);
        }
    }
}
