package io.nacre.client.internal;

import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Sink;
import java.io.OutputStream;

/** A stream as a sink. */
record StreamSink(Errands errands, OutputStream stream) implements Sink {
    @Override
    public boolean rewindable() {
        return false;
    }

    @Override
    public void write(long position, byte[] piece, long total, Callback<Integer> done) {
        errands.run(
                () -> {
                    stream.write(piece);
                    if (position + piece.length == total) {
                        stream.flush();
                    }
                    return piece.length;
                },
                done);
    }
}
