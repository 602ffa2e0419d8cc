package io.nacre.wire.link;

import io.nacre.wire.CloseReason;
import org.jspecify.annotations.Nullable;

/** One connection's frames. They may be lost, repeated, reordered, altered or forged. Its string names the peer. */
public interface Channel {
    /** The largest frame before {@link #trust}. */
    int MAX_HANDSHAKE_BYTES = 128;

    /** Whether {@link #send} would take a frame of any size now. If not, the link wakes its process when it would. */
    boolean hasRoom();

    /** Takes a copy of the frame. Ask {@link #hasRoom} first, except in the handshake. */
    void send(byte[] frame, int length);

    /** Copies the next frame out and returns its length, or returns 0 if none is waiting. */
    int receive(byte[] frame);

    /** Frames are to wait until the next {@link #receive}, and need not wake the process. */
    default void pause() {}

    /** The peer has proved its key, so the link may spend memory and files on it. */
    void trust();

    /** Why no more frames will come, as far as the link can tell. Ask once {@link #receive} has run dry. */
    @Nullable
    CloseReason ending();

    /** Tells the peer, at best effort, after the frames already taken. */
    void close();
}
