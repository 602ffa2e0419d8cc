package io.nacre.client.internal;

import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Source;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** A stream as a source. */
record StreamSource(Errands errands, InputStream stream) implements Source {
    @Override
    public long length() {
        return 0;
    }

    @Override
    public boolean rewindable() {
        return false;
    }

    @Override
    public void read(long position, int maxBytes, Callback<byte[]> done) {
        errands.run(() -> fill(stream, maxBytes), done);
    }

    /** Not {@code readNBytes(int)}, with which some JDKs try to seek in a pipe. */
    static byte[] fill(InputStream stream, int maxBytes) throws IOException {
        byte[] piece = new byte[maxBytes];
        int length = stream.readNBytes(piece, 0, maxBytes);
        return length == maxBytes ? piece : Arrays.copyOf(piece, length);
    }
}
