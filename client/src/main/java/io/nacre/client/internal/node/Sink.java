package io.nacre.client.internal.node;

import io.nacre.wire.Payload;

/** Takes the bytes of a download in order. It never blocks, and has at most one write under way. */
public interface Sink {
    /** Whether a later write may go to position 0 again, which discards all earlier ones. */
    boolean rewindable();

    /** Takes the next fragment of {@code total} bytes, and answers with its length. */
    void write(long position, Payload fragment, long total, Callback<Integer> done);
}
