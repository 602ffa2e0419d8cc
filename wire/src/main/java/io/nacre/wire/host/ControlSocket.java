package io.nacre.wire.host;

import io.nacre.wire.CloseReason;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import jdk.net.ExtendedSocketOptions;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** A channel's TCP socket. It carries short records, each after a length byte, and ends when the peer does. */
final class ControlSocket {
    static final byte FRAME = 1;
    static final byte READY = 2;
    static final byte BYE = 3;
    static final byte TCP_ONLY = 4;
    static final int BYE_BYTES = 1 + 1 + Long.BYTES;

    private static final int BUFFER_BYTES = 512;
    private static final int KEEP_ALIVE_SECONDS = 30;

    private final Selector selector;
    private final Logger log;
    private final ByteBuffer in = ByteBuffer.allocate(BUFFER_BYTES);
    private final ByteBuffer out = ByteBuffer.allocate(BUFFER_BYTES);
    private @Nullable SocketChannel socket;
    private @Nullable InetSocketAddress local;
    private @Nullable InetSocketAddress remote;
    private boolean gone;
    private boolean saidBye;

    ControlSocket(Selector selector, Logger log) {
        this.log = log;
        this.selector = selector;
    }

    void adopt(SocketChannel accepted) {
        socket = accepted;
        try {
            configure(accepted);
            onConnected(accepted);
        } catch (IOException e) {
            onGone();
        }
    }

    void connect(InetSocketAddress address) {
        try {
            SocketChannel opened = SocketChannel.open();
            socket = opened;
            configure(opened);
            opened.connect(address);
            opened.register(selector, SelectionKey.OP_CONNECT, (Runnable) this::onReady);
            onReady();
        } catch (IOException | IllegalArgumentException e) {
            onConnectFailed(e);
        }
    }

    InetSocketAddress local() {
        return Objects.requireNonNull(local);
    }

    InetSocketAddress remote() {
        return Objects.requireNonNull(remote);
    }

    /** Whether the peer's system refused or ended the socket. Records may still wait in {@link #next}. */
    boolean isGone() {
        return gone;
    }

    void send(byte[] record) {
        out.put((byte) record.length).put(record);
        flush();
    }

    /** Returns false if the peer has fallen behind. A handshake's frames always find room, and so does a BYE. */
    boolean offerFrame(byte[] frame, int length) {
        if (out.remaining() < 2 + length + 1 + BYE_BYTES) {
            return false;
        }
        send(ByteBuffer.allocate(1 + length).put(FRAME).put(frame, 0, length).array());
        return true;
    }

    /** Tells the peer, once, that nothing follows this Aeron position, and whether the whole process is leaving. */
    void sayBye(boolean leaving, long position) {
        if (!saidBye) {
            saidBye = true;
            send(ByteBuffer.allocate(BYE_BYTES)
                    .put(BYE)
                    .put((byte) (leaving ? 1 : 0))
                    .putLong(position)
                    .array());
        }
    }

    /** Reads the byte that follows a BYE's kind. */
    static CloseReason reasonOfBye(ByteBuffer record) {
        return record.get() == 0 ? CloseReason.RESET : CloseReason.PEER_GONE;
    }

    boolean hasNext() {
        return in.position() > (in.get(0) & 0xff);
    }

    /** Takes the next record only if it is TCP_ONLY. */
    boolean takeTcpOnly() {
        return in.get(0) == 1 && in.get(1) == TCP_ONLY && next() != null;
    }

    @Nullable
    ByteBuffer next() {
        if (!hasNext()) {
            return null;
        }
        byte[] record = new byte[in.flip().get() & 0xff];
        in.get(record).compact();
        return ByteBuffer.wrap(record);
    }

    void close() {
        CloseHelper.quietClose(socket);
        socket = null;
    }

    private static void configure(SocketChannel socket) throws IOException {
        socket.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
        // The socket is silent while UDP carries the data, and a firewall would forget it after some minutes.
        socket.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
        if (socket.supportedOptions().contains(ExtendedSocketOptions.TCP_KEEPIDLE)) {
            socket.setOption(ExtendedSocketOptions.TCP_KEEPIDLE, KEEP_ALIVE_SECONDS);
        }
    }

    private void onReady() {
        if (socket == null) {
            return;
        }
        try {
            if (remote != null) {
                if (socket.read(in) < 0) {
                    onGone();
                }
            } else if (socket.finishConnect()) {
                onConnected(socket);
            }
        } catch (IOException e) {
            if (remote == null) {
                onConnectFailed(e);
            } else {
                onGone();
            }
        }
    }

    private void onConnected(SocketChannel connected) throws IOException {
        local = (InetSocketAddress) connected.getLocalAddress();
        remote = (InetSocketAddress) connected.getRemoteAddress();
        if (local.equals(remote)) {
            // Nobody listens, and the system happened to pick that very port to connect from.
            connected.setOption(StandardSocketOptions.SO_LINGER, 0);
            onGone();
            return;
        }
        connected.register(selector, SelectionKey.OP_READ, (Runnable) this::onReady);
        flush();
    }

    /** Only a refusal says that the process is gone. Any other failure is silence, and ends in a time-out. */
    private void onConnectFailed(Exception cause) {
        log.debug("Cannot connect", cause);
        gone = cause instanceof ConnectException;
        close();
    }

    private void onGone() {
        gone = true;
        close();
    }

    /** Writes what the socket takes. Only a {@link TcpChannel} sends enough to leave a rest for the next call. */
    void flush() {
        if (socket != null && remote != null && out.position() > 0) {
            try {
                socket.write(out.flip());
            } catch (IOException e) {
                log.debug("Cannot write; the next read will tell why", e);
            }
            out.compact();
        }
    }
}
