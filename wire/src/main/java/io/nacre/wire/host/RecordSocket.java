package io.nacre.wire.host;

import io.nacre.wire.CloseReason;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import java.util.function.LongSupplier;
import jdk.net.ExtendedSocketOptions;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** A channel's TCP socket. It carries records, each of which starts with its kind, and ends when the peer does. */
final class RecordSocket {
    static final byte FRAME = 1;
    static final byte READY = 2;
    static final byte BYE = 3;
    static final int BYE_BYTES = 1 + 1 + Long.BYTES;

    /** Holds all that one end says in a handshake. */
    static final int SMALL_BUFFER_BYTES = 512;

    /** Holds the largest frame, and a BYE behind it. */
    static final int BUFFER_BYTES = RecordReader.LONG_HEADER_BYTES + 1 + SocketLink.FRAME_BYTES + 1 + BYE_BYTES;

    private static final int KEEP_ALIVE_SECONDS = 30;

    private final Sockets sockets;
    private final RecordReader reader;

    /** What the kernel has yet to take, up to the position. */
    private @Nullable ByteBuffer unsent;

    private @Nullable SocketChannel socket;
    private @Nullable SelectionKey key;
    private @Nullable InetSocketAddress local;
    private @Nullable InetSocketAddress remote;
    private LongSupplier byePosition = () -> 0;
    private boolean trusted;
    private boolean paused;
    private boolean refused;
    private boolean finished;

    RecordSocket(Sockets sockets) {
        this.sockets = sockets;
        this.reader = new RecordReader(sockets);
    }

    void adopt(SocketChannel accepted) {
        socket = accepted;
        try {
            configure(accepted);
            onConnected(accepted);
        } catch (IOException e) {
            refused = true;
            close();
        }
    }

    /** Does nothing if the socket was closed while its address was looked up. */
    void connect(InetSocketAddress address) {
        if (finished) {
            return;
        }
        try {
            SocketChannel opened = SocketChannel.open();
            socket = opened;
            configure(opened);
            opened.connect(address);
            opened.register(sockets.selector(), SelectionKey.OP_CONNECT, (Runnable) this::finishConnect);
            finishConnect();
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

    /** Allows long records. */
    void trust() {
        trusted = true;
        reader.trust();
    }

    /** Has the BYE say how far the frames that went another way had got. */
    void reportInBye(LongSupplier position) {
        byePosition = position;
    }

    /** Whether the peer's system refused or ended the socket. Ask once {@link #next} has run dry. */
    boolean isGone() {
        return refused || reader.hasEnded();
    }

    /** Whether a record of any size would be taken. Those of a handshake always are. */
    boolean hasRoom() {
        return unsent == null;
    }

    void send(byte kind, byte[] body, int length) {
        if (finished) {
            return;
        }
        if (unsent == null) {
            unsent = trusted ? sockets.borrowBuffer() : ByteBuffer.allocate(SMALL_BUFFER_BYTES);
        }
        if (1 + length < RecordReader.LONG) {
            unsent.put((byte) (1 + length));
        } else {
            unsent.put((byte) RecordReader.LONG).putChar((char) (1 + length));
        }
        unsent.put(kind).put(body, 0, length);
        flush();
    }

    /** The next record, which is valid until the next call. An impossible one comes empty. */
    @Nullable
    ByteBuffer next() {
        if (socket == null || finished) {
            return null;
        }
        ByteBuffer record = reader.next(socket);
        if (paused || reader.hasEnded()) {
            paused = false;
            watch();
        }
        return record;
    }

    /** What arrives wakes nobody until the next call of {@link #next}. */
    void pause() {
        paused = true;
        watch();
    }

    /** Reads the byte that follows a BYE's kind. */
    static CloseReason reasonOfBye(ByteBuffer record) {
        return record.get() == 0 ? CloseReason.RESET : CloseReason.PEER_GONE;
    }

    /**
     * Tells the peer, once, that nothing follows, and whether the whole process is leaving. The socket then lingers
     * until the peer hangs up, because a close with unread input would make the kernel drop what is still to be sent.
     */
    void finish(boolean leaving) {
        if (finished) {
            return;
        }
        ByteBuffer bye = ByteBuffer.allocate(BYE_BYTES - 1).put((byte) (leaving ? 1 : 0));
        send(BYE, bye.putLong(byePosition.getAsLong()).array(), BYE_BYTES - 1);
        if (!trusted || socket == null || isGone()) {
            close();
            return;
        }
        finished = true;
        paused = false;
        sockets.onLingering(this);
        flush();
    }

    void close() {
        finished = true;
        CloseHelper.quietClose(socket);
        socket = null;
        key = null;
        reader.release();
        dropUnsent();
        sockets.onClosed(this);
    }

    private static void configure(SocketChannel socket) throws IOException {
        socket.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
        // The socket is silent while UDP carries the data, and a firewall would forget it after some minutes.
        socket.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
        if (socket.supportedOptions().contains(ExtendedSocketOptions.TCP_KEEPIDLE)) {
            socket.setOption(ExtendedSocketOptions.TCP_KEEPIDLE, KEEP_ALIVE_SECONDS);
        }
    }

    private void finishConnect() {
        try {
            if (socket != null && socket.finishConnect()) {
                onConnected(socket);
            }
        } catch (IOException e) {
            onConnectFailed(e);
        }
    }

    private void onConnected(SocketChannel connected) throws IOException {
        local = (InetSocketAddress) connected.getLocalAddress();
        remote = (InetSocketAddress) connected.getRemoteAddress();
        if (local.equals(remote)) {
            // Nobody listens, and the system happened to pick that very port to connect from.
            connected.setOption(StandardSocketOptions.SO_LINGER, 0);
            refused = true;
            close();
            return;
        }
        key = connected.register(sockets.selector(), SelectionKey.OP_READ, (Runnable) this::onReady);
        flush();
    }

    /** Only a refusal says that the process is gone. Any other failure is silence, and ends in a time-out. */
    private void onConnectFailed(Exception cause) {
        sockets.log().debug("Cannot connect", cause);
        refused = cause instanceof ConnectException;
        close();
    }

    private void onReady() {
        if (key == null || socket == null) {
            return;
        }
        if (key.isReadable() && finished) {
            reader.skip(socket);
        } else if (key.isReadable()) {
            reader.onReadable();
        }
        if (finished && reader.hasEnded()) {
            close();
        } else if (key.isWritable()) {
            flush();
        }
    }

    private void flush() {
        if (key == null || socket == null) {
            return;
        }
        try {
            if (unsent != null) {
                socket.write(unsent.flip());
                if (unsent.compact().position() == 0) {
                    dropUnsent();
                }
            }
            if (unsent == null && finished) {
                socket.shutdownOutput();
            }
        } catch (IOException e) {
            sockets.log().debug("Cannot write; the next read will tell why", e);
            dropUnsent();
        }
        watch();
    }

    private void dropUnsent() {
        if (unsent != null && unsent.isDirect()) {
            sockets.returnBuffer(unsent);
        }
        unsent = null;
    }

    private void watch() {
        if (key != null) {
            int reading = paused || reader.hasEnded() ? 0 : SelectionKey.OP_READ;
            key.interestOps(reading | (unsent == null ? 0 : SelectionKey.OP_WRITE));
        }
    }
}
