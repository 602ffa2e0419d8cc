package io.nacre.wire.host;

import io.aeron.exceptions.AeronException;
import io.nacre.wire.CloseReason;
import io.nacre.wire.link.Channel;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Frames over Aeron, beside the TCP socket on which the peer proved its key. Each end subscribes under random ids, and
 * only then tells the other where to publish.
 */
final class AeronChannel implements Channel {
    private static final Logger LOG = LoggerFactory.getLogger(AeronChannel.class);
    private static final int READY_BYTES = 1 + 2 * Character.BYTES + 2 * Integer.BYTES;

    /** So much of an unfinished frame shows that more packets are right behind. */
    private static final int BURST_BYTES = 4 << 10;

    /** How long a BYE waits for the frames that it overtook. */
    private static final long DRAIN_NS = 200_000_000L;

    /** When to follow the last frame with an empty packet. Aeron's own heartbeat takes 100 ms. */
    private static final long[] PROBE_AFTER_NS = {1_500_000L, 10_000_000L};

    private record Bye(CloseReason reason, long position, long heardAtNs) {}

    private final AeronCarrier link;
    private final RecordSocket control;
    private final AeronStreams streams;
    private final ReceiveWindows.Window window;
    private final String name;
    private final boolean connector;
    private final int streamId;
    private final int sessionId;
    private long offeredAtNs;
    private int probesSent = PROBE_AFTER_NS.length;
    private boolean announced;
    private boolean publishing;
    private boolean broken;
    private boolean closed;
    private @Nullable Bye bye;

    AeronChannel(AeronCarrier link, RecordSocket control, String name, boolean connector) {
        this.link = link;
        this.name = name;
        this.connector = connector;
        this.control = control;
        this.streams = new AeronStreams(link.driver().aeron());
        this.window = link.driver()
                .windows()
                .open(PacketSize.between(
                        control.local().getAddress(), control.remote().getAddress()));
        this.streamId = link.unguessableId();
        this.sessionId = link.unguessableId();
        control.reportInBye(streams::sentPosition);
    }

    /** Takes the next step of setting up or closing. Returns false once nothing is left to do, ever. */
    boolean advance() {
        try {
            if (streams.collect()) {
                return true;
            }
        } catch (AeronException e) {
            LOG.warn("Cannot set up the streams to {}: {}", name, e.getMessage());
            broken = true;
            return true;
        }
        if (closed) {
            streams.close();
            return false;
        }
        int port = announced ? 0 : streams.localPort();
        if (port != 0) {
            announced = true;
            ByteBuffer ready = ByteBuffer.allocate(READY_BYTES - 1)
                    .putChar((char) port)
                    .putInt(streamId)
                    .putInt(sessionId)
                    .putChar((char) window.packetBytes());
            control.send(RecordSocket.READY, ready.array(), READY_BYTES - 1);
        }
        return true;
    }

    /** A receiver misses a packet only when a later one arrives, so this sends one. Returns true if more are to come. */
    boolean probe(long nowNs) {
        if (closed || probesSent == PROBE_AFTER_NS.length) {
            return false;
        }
        if (nowNs - offeredAtNs >= PROBE_AFTER_NS[probesSent]) {
            probesSent++;
            streams.send(AeronStreams.NOTHING, 0);
            link.stir();
        }
        return true;
    }

    @Override
    public boolean hasRoom() {
        return streams.hasRoom();
    }

    @Override
    public void send(byte[] frame, int length) {
        streams.send(frame, length);
        offeredAtNs = System.nanoTime();
        probesSent = 0;
        link.stir();
    }

    /** Takes a record of the TCP socket. */
    void onRecord(ByteBuffer record) {
        int length = record.remaining();
        byte kind = length == 0 ? 0 : record.get();
        if (kind == RecordSocket.READY && length == READY_BYTES && !publishing) {
            onReady(record.getChar(), record.getInt(), record.getInt(), record.getChar());
        } else if (kind == RecordSocket.BYE && length == RecordSocket.BYE_BYTES && bye == null) {
            bye = new Bye(RecordSocket.reasonOfBye(record), record.getLong(), System.nanoTime());
        } else {
            broken = true;
        }
    }

    @Override
    public int receive(byte[] frame) {
        for (ByteBuffer record = control.next(); record != null && !broken; record = control.next()) {
            onRecord(record);
        }
        long before = streams.receivedPosition();
        int length = streams.receive(frame);
        if (streams.receivedPosition() != before) {
            link.stir();
            if (streams.unfinishedBytes() >= BURST_BYTES) {
                link.expectBurst();
            }
        }
        return length;
    }

    @Override
    public void pause() {
        control.pause();
    }

    @Override
    public void trust() {
        link.driver().filter().open(streamId, sessionId, control.remote().getAddress(), window);
        streams.subscribe(
                AeronUris.subscription(link.receivingAt(control.local().getAddress()), sessionId), streamId);
        link.stir();
    }

    @Override
    public @Nullable CloseReason ending() {
        if (broken) {
            return CloseReason.BROKEN;
        }
        if (bye != null) {
            boolean drained =
                    streams.receivedPosition() >= bye.position || System.nanoTime() - bye.heardAtNs > DRAIN_NS;
            return drained ? bye.reason : null;
        }
        return control.isGone() ? CloseReason.PEER_GONE : null;
    }

    @Override
    public void close() {
        control.finish(false);
        closed = true;
        link.driver().filter().close(streamId, sessionId);
        window.close();
        link.stir();
    }

    @Override
    public String toString() {
        return name;
    }

    /** The host is always the TCP peer's. A connector keeps to the port that it dialled, which may be a relay's. */
    private void onReady(int port, int peerStreamId, int peerSessionId, int peerPacketBytes) {
        publishing = true;
        InetSocketAddress peer = connector
                ? control.remote()
                : new InetSocketAddress(control.remote().getAddress(), port);
        int agreed = PacketSize.usable(Math.min(window.packetBytes(), peerPacketBytes));
        streams.publish(AeronUris.publication(control.local().getAddress(), peer, peerSessionId), peerStreamId, agreed);
        link.stir();
    }
}
