package io.nacre.wire.link;

import io.nacre.wire.Connection;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts the stream of bytes that an {@link Outbox} made back into messages. */
final class Inbox {
    /**
     * Messages up to this size need no room, so bulk data cannot crowd them out. It is more than any frame holds, so
     * nothing follows the start of a message that has to wait.
     */
    static final int SMALL_BYTES = 72 << 10;

    private static final byte[] NOTHING = {};

    interface Receiver {
        /** {@code own} says that the array is this message's alone. Returns false to hear no more. */
        boolean onEncoded(byte[] bytes, int offset, int length, boolean own);
    }

    private final AssemblyRoom room;
    private final Receiver receiver;
    private boolean favoured;
    private int lengthBytesRead;
    private int length;
    private AssemblyRoom.@Nullable Claim claim;

    /** What has arrived of a message that spans frames. It has the message's length, unless that waits for room. */
    private byte[] partial = NOTHING;

    private int filled;

    Inbox(AssemblyRoom room, Receiver receiver) {
        this.room = room;
        this.receiver = receiver;
    }

    void favour() {
        favoured = true;
    }

    /** Whether a message waits for room. Nothing may be fed meanwhile. */
    boolean isWaiting() {
        return claim != null && !claim.isGranted();
    }

    boolean keepsOthersWaiting() {
        return claim != null && claim.isGranted() && room.isWanted();
    }

    /** Whether so many bytes all belong to the unfinished message, and so may go to {@link #array} at {@link #filled}. */
    boolean continuesWith(int count) {
        return filled > 0 && count <= length - filled;
    }

    byte[] array() {
        if (partial.length != length) {
            partial = Arrays.copyOf(partial, length);
        }
        return partial;
    }

    int filled() {
        return filled;
    }

    /** Notes bytes that were put into {@link #array}. Returns false if the receiver wants no more. */
    boolean advance(int count) {
        filled += count;
        if (filled < length) {
            return true;
        }
        byte[] message = partial;
        clear();
        return receiver.onEncoded(message, 0, message.length, true);
    }

    /** Passes on each message that the batch completes. Returns false if one claims an impossible length. */
    boolean feed(byte[] batch, int end) {
        int at = 0;
        for (boolean wanted = true; wanted && at < end; ) {
            if (lengthBytesRead < Integer.BYTES) {
                length = length << 8 | (batch[at++] & 0xff);
                if (++lengthBytesRead == Integer.BYTES && (length <= 0 || length > Connection.MAX_MESSAGE_BYTES)) {
                    return false;
                }
                continue;
            }
            int count = Math.min(length - filled, end - at);
            if (count == length) {
                clear();
                wanted = receiver.onEncoded(batch, at, count, false);
            } else {
                if (filled == 0 && length > SMALL_BYTES) {
                    claim = room.claim(length, favoured);
                }
                if (isWaiting()) {
                    partial = Arrays.copyOfRange(batch, at, end);
                } else {
                    System.arraycopy(batch, at, array(), filled, count);
                }
                wanted = advance(count);
            }
            at += count;
        }
        return true;
    }

    void clear() {
        if (claim != null) {
            room.release(claim);
            claim = null;
        }
        partial = NOTHING;
        lengthBytesRead = 0;
        length = 0;
        filled = 0;
    }
}
