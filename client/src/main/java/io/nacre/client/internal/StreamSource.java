package io.nacre.client.internal;

import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Source;
import io.nacre.wire.Payload;
import java.io.IOException;
import java.io.InputStream;

/** A stream as a source. */
record StreamSource(SerialIoExecutor io, CallerResourceGuard guard, InputStream stream) implements Source {
    @Override
    public long length() {
        return 0;
    }

    @Override
    public boolean rewindable() {
        return false;
    }

    @Override
    public void read(long position, int maxBytes, Callback<Payload> done) {
        io.run(() -> fill(maxBytes), done);
    }

    private Payload fill(int maxBytes) throws IOException {
        byte[] fragment = new byte[maxBytes];
        int length = 0;
        for (int count = 0; count >= 0 && length < maxBytes; length += Math.max(0, count)) {
            guard.require();
            count = stream.read(fragment, length, maxBytes - length);
        }
        return Payload.of(fragment, 0, length);
    }
}
