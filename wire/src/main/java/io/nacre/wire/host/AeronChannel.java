package io.nacre.wire.host;

import io.aeron.exceptions.AeronException;
import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.link.Channel;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Frames go over TCP until the peer is trusted, and over Aeron from then on. So a stranger costs one socket, and gets
 * no file and no UDP packet. Each end subscribes under random ids, and only then tells the other where to publish.
 */
final class AeronChannel implements Channel {
    private static final Logger LOG = LoggerFactory.getLogger(AeronChannel.class);
    private static final int READY_BYTES = 1 + 2 * Character.BYTES + 2 * Integer.BYTES;

    /** How long a BYE waits for the frames that it overtook. */
    private static final long DRAIN_NS = 200_000_000L;

    /** When to follow the last frame with an empty packet. Aeron's own heartbeat takes 100 ms. */
    private static final long[] PROBE_AFTER_NS = {1_500_000L, 10_000_000L};

    private record Bye(CloseReason reason, long position, long heardAtNs) {}

    private final AeronLink link;
    private final ControlSocket control;
    private final AeronStreams streams;
    private final String name;
    private final boolean connector;
    private final int streamId;
    private final int sessionId;
    private @Nullable Future<?> lookUp;
    private volatile @Nullable InetSocketAddress resolved;
    private int packetBytes;
    private long offeredAtNs;
    private int probesSent = PROBE_AFTER_NS.length;
    private boolean trusted;
    private boolean announced;
    private boolean publishing;
    private boolean broken;
    private boolean closed;
    private @Nullable Bye bye;

    private AeronChannel(AeronLink link, String name, boolean connector) {
        this.link = link;
        this.name = name;
        this.connector = connector;
        this.control = new ControlSocket(link.selector(), LOG);
        this.streams = new AeronStreams(link.aeron());
        this.streamId = link.unguessableId();
        this.sessionId = link.unguessableId();
    }

    static AeronChannel accepted(AeronLink link, SocketChannel socket) {
        AeronChannel channel =
                new AeronChannel(link, String.valueOf(socket.socket().getRemoteSocketAddress()), false);
        channel.control.adopt(socket);
        return channel;
    }

    static AeronChannel dialling(AeronLink link, Address address, Resolver resolver) {
        AeronChannel channel = new AeronChannel(link, address.toString(), true);
        channel.lookUp = resolver.resolve(address, found -> channel.resolved = found);
        return channel;
    }

    /** This accepted channel, unless its peer asks to stay on TCP. */
    Channel orTcp() {
        return new AcceptedChannel(control, this);
    }

    /** Takes the next step of setting up or closing. Returns false once nothing is left to do, ever. */
    boolean advance() {
        InetSocketAddress target = resolved;
        if (target != null && !closed) {
            resolved = null;
            control.connect(target);
            link.stir();
        }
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
        int port = trusted && !announced ? streams.localPort() : 0;
        if (port != 0) {
            announced = true;
            control.send(ByteBuffer.allocate(READY_BYTES)
                    .put(ControlSocket.READY)
                    .putChar((char) port)
                    .putInt(streamId)
                    .putInt(sessionId)
                    .putChar((char) packetBytes)
                    .array());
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
            streams.offerNothing();
            link.stir();
        }
        return true;
    }

    @Override
    public boolean offer(byte[] frame, int length) {
        if (!trusted) {
            return control.offerFrame(frame, length);
        }
        boolean taken = streams.offer(frame, length);
        if (taken) {
            offeredAtNs = System.nanoTime();
            probesSent = 0;
            link.stir();
        }
        return taken;
    }

    @Override
    public int receive(byte[] frame) {
        for (ByteBuffer record = control.next(); record != null && !broken; record = control.next()) {
            int length = record.remaining();
            byte kind = length == 0 ? 0 : record.get();
            if (kind == ControlSocket.FRAME && length > 1 && !trusted) {
                record.get(frame, 0, length - 1);
                return length - 1;
            } else if (kind == ControlSocket.READY && length == READY_BYTES && trusted && !publishing) {
                onReady(record.getChar(), record.getInt(), record.getInt(), record.getChar());
            } else if (kind == ControlSocket.BYE && length == ControlSocket.BYE_BYTES && bye == null) {
                bye = new Bye(ControlSocket.reasonOfBye(record), record.getLong(), System.nanoTime());
            } else {
                broken = true;
            }
        }
        int length = streams.receive(frame);
        if (length > 0) {
            link.stir();
        }
        return length;
    }

    @Override
    public void trust() {
        trusted = true;
        packetBytes = PacketSize.between(
                control.local().getAddress(), control.remote().getAddress());
        link.filter().open(streamId, sessionId, control.remote().getAddress());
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
        sayBye(false);
        control.close();
        closed = true;
        link.filter().close(streamId, sessionId);
        if (lookUp != null) {
            lookUp.cancel(false);
        }
        link.stir();
    }

    /** Tells the peer that nothing follows what was sent, and whether the whole process is leaving. */
    void sayBye(boolean leaving) {
        control.sayBye(leaving, streams.sentPosition());
    }

    /** Whether the peer may still need frames that were sent. It hangs up once it has all before the BYE. */
    boolean isAwaited() {
        return !closed && !control.isGone() && streams.sentPosition() > 0;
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
        int agreed = PacketSize.usable(Math.min(packetBytes, peerPacketBytes));
        streams.publish(AeronUris.publication(control.local().getAddress(), peer, peerSessionId, agreed), peerStreamId);
        link.stir();
    }
}
