package io.nacre.wire.link;

import io.nacre.wire.CloseReason;
import org.jspecify.annotations.Nullable;

/** One connection's frames. They may be lost, repeated, reordered, altered or forged. Its string names the peer. */
public interface Channel {
    /** The largest frame before {@link #trust}. */
    int MAX_HANDSHAKE_BYTES = 128;

    /** The largest frame that this channel takes, if that is less than {@link Link#maxFrameBytes}. */
    default int maxFrameBytes() {
        return Integer.MAX_VALUE;
    }

    /** Takes a copy of the frame, or returns false if there is no room now. The handshake always finds room. */
    boolean offer(byte[] frame, int length);

    /** Copies the next frame out and returns its length, or returns 0 if none is waiting. */
    int receive(byte[] frame);

    /** The peer has proved its key, so the link may spend memory and files on it. */
    void trust();

    /** Why no more frames will come, as far as the link can tell. Ask once {@link #receive} has run dry. */
    @Nullable
    CloseReason ending();

    /** Tells the peer, at best effort, after the frames already taken. */
    void close();
}
