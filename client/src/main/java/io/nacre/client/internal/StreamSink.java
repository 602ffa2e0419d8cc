package io.nacre.client.internal;

import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Sink;
import io.nacre.wire.Payload;
import java.io.OutputStream;

/** A stream as a sink. */
record StreamSink(SerialIoExecutor io, OutputStream stream) implements Sink {
    @Override
    public boolean rewindable() {
        return false;
    }

    @Override
    public void write(long position, Payload fragment, long total, Callback<Integer> done) {
        io.run(
                () -> {
                    stream.write(fragment.array(), fragment.offset(), fragment.length());
                    if (position + fragment.length() == total) {
                        stream.flush();
                    }
                    return fragment.length();
                },
                done);
    }
}
