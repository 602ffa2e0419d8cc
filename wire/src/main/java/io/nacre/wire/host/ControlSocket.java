package io.nacre.wire.host;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A channel's TCP socket. It carries a few short records, each after a length byte, and ends when the peer does. */
final class ControlSocket {
    private static final Logger LOG = LoggerFactory.getLogger(ControlSocket.class);
    private static final int BUFFER_BYTES = 512;

    private final Selector selector;
    private final ByteBuffer in = ByteBuffer.allocate(BUFFER_BYTES);
    private final ByteBuffer out = ByteBuffer.allocate(BUFFER_BYTES);
    private @Nullable SocketChannel socket;
    private @Nullable InetSocketAddress local;
    private @Nullable InetSocketAddress remote;
    private boolean gone;

    ControlSocket(Selector selector) {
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

    @Nullable
    ByteBuffer next() {
        if (in.position() == 0 || in.position() <= (in.get(0) & 0xff)) {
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
        LOG.debug("Cannot connect", cause);
        gone = cause instanceof ConnectException;
        close();
    }

    private void onGone() {
        gone = true;
        close();
    }

    /** All that is ever written fits the smallest socket buffer, so a write never has to wait. */
    private void flush() {
        if (socket != null && remote != null) {
            try {
                socket.write(out.flip());
            } catch (IOException e) {
                LOG.debug("Cannot write; the next read will tell why", e);
            }
            out.compact();
        }
    }
}
