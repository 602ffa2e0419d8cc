package io.nacre.wire.host;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a TCP stream into records. Each follows its length: one byte, or {@link #LONG} and two more. Until the peer is
 * trusted, only short records are taken, and they need no more than a small buffer.
 */
final class RecordReader {
    static final int LONG = 0xff;
    static final int LONG_HEADER_BYTES = 1 + Character.BYTES;

    private static final ByteBuffer NONE = ByteBuffer.allocate(0);

    private final Sockets sockets;

    /** Holds the unread bytes between its position and its limit. */
    private ByteBuffer buffer = NONE;

    private boolean trusted;
    private boolean readable;
    private boolean ended;

    RecordReader(Sockets sockets) {
        this.sockets = sockets;
    }

    void trust() {
        trusted = true;
    }

    /** The selector has found bytes or the end. Without this the stream is not asked, which would cost a system call. */
    void onReadable() {
        readable = true;
    }

    boolean hasEnded() {
        return ended;
    }

    /** The next record, which is valid until the next call, or null if none is whole. An impossible one comes empty. */
    @Nullable
    ByteBuffer next(ReadableByteChannel stream) {
        while (true) {
            int at = buffer.position();
            boolean isLong = buffer.hasRemaining() && (buffer.get(at) & 0xff) == LONG;
            int header = isLong ? LONG_HEADER_BYTES : 1;
            int length = buffer.remaining() < header ? 0 : isLong ? buffer.getChar(at + 1) : buffer.get(at) & 0xff;
            if ((isLong && !trusted) || length > 1 + SocketLink.FRAME_BYTES) {
                return NONE;
            }
            if (buffer.remaining() >= header + length) {
                buffer.position(at + header + length);
                return buffer.slice(at + header, length);
            }
            if (!readable || ended) {
                if (!buffer.hasRemaining()) {
                    release();
                }
                return null;
            }
            fill(stream, header + length);
        }
    }

    /** Drops what has arrived. */
    void skip(ReadableByteChannel stream) {
        release();
        fill(stream, 0);
        release();
    }

    void release() {
        if (buffer.isDirect()) {
            sockets.returnBuffer(buffer);
        }
        buffer = NONE;
    }

    private void fill(ReadableByteChannel stream, int recordBytes) {
        if (trusted ? buffer.isDirect() : buffer.capacity() > 0) {
            buffer = buffer.position() == 0
                    ? buffer.position(buffer.limit()).limit(buffer.capacity())
                    : buffer.compact();
        } else {
            ByteBuffer fresh = trusted ? sockets.borrowBuffer() : ByteBuffer.allocate(RecordSocket.SMALL_BUFFER_BYTES);
            buffer = buffer.hasRemaining() ? fresh.put(buffer) : fresh;
        }
        if (recordBytes > buffer.capacity() / 2) {
            // Reading far into the next record would mean moving that part to the front.
            buffer.limit(Math.min(buffer.capacity(), recordBytes + LONG_HEADER_BYTES));
        }
        try {
            ended = stream.read(buffer) < 0;
        } catch (IOException e) {
            ended = true;
        }
        readable = !buffer.hasRemaining();
        buffer.flip();
    }
}
