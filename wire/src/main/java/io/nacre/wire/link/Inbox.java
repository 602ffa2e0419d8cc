package io.nacre.wire.link;

import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import org.jspecify.annotations.Nullable;

/** Cuts the stream of bytes that an {@link Outbox} made back into messages. */
final class Inbox {
    /** Messages below this size are assembled whatever else is under way, so bulk data cannot crowd them out. */
    private static final int SMALL_BYTES = 64 << 10;

    interface Receiver {
        /** Returns false to hear no more. */
        boolean onEncoded(byte[] bytes, int offset, int length);
    }

    private final SharedBuffers shared;
    private int lengthBytesRead;
    private int length;
    private byte @Nullable [] partial;
    private int filled;

    Inbox(SharedBuffers shared) {
        this.shared = shared;
    }

    /** Passes on each message that the batch completes. Returns a reason if the stream cannot go on. */
    @Nullable
    CloseReason feed(byte[] batch, int end, Receiver receiver) {
        int at = 0;
        while (at < end) {
            if (lengthBytesRead < Integer.BYTES) {
                length = length << 8 | (batch[at++] & 0xff);
                if (++lengthBytesRead == Integer.BYTES && (length <= 0 || length > Connection.MAX_MESSAGE_BYTES)) {
                    shared.counters.add(Counter.DROPPED_UNDECODABLE, 1);
                    return CloseReason.BROKEN;
                }
                continue;
            }
            int size = length;
            if (partial == null && end - at >= size) {
                clear();
                if (!receiver.onEncoded(batch, at, size)) {
                    return null;
                }
                at += size;
                continue;
            }
            if (partial == null) {
                if (size > SMALL_BYTES && shared.assemblingBytes + size > Endpoint.MAX_ASSEMBLING_BYTES) {
                    return CloseReason.OVERFLOW;
                }
                partial = new byte[size];
                shared.assemblingBytes += size;
            }
            byte[] message = partial;
            int count = Math.min(size - filled, end - at);
            System.arraycopy(batch, at, message, filled, count);
            at += count;
            filled += count;
            if (filled == size) {
                clear();
                if (!receiver.onEncoded(message, 0, size)) {
                    return null;
                }
            }
        }
        return null;
    }

    void clear() {
        if (partial != null) {
            shared.assemblingBytes -= partial.length;
            partial = null;
        }
        lengthBytesRead = 0;
        length = 0;
        filled = 0;
    }
}
