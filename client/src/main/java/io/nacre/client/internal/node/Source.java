package io.nacre.client.internal.node;

import io.nacre.wire.Payload;

/** The bytes of an upload. It never blocks, and serves reads in the order asked. */
public interface Source {
    /** The total if it is known, otherwise 0. */
    long length();

    /** Whether a read may go back to an earlier position. */
    boolean rewindable();

    /** Gives {@code maxBytes} bytes, fewer only at the end. */
    void read(long position, int maxBytes, Callback<Payload> done);

    static Source of(byte[] bytes) {
        return new Source() {
            @Override
            public long length() {
                return bytes.length;
            }

            @Override
            public boolean rewindable() {
                return true;
            }

            @Override
            public void read(long position, int maxBytes, Callback<Payload> done) {
                int end = (int) Math.min(bytes.length, position + maxBytes);
                done.succeed(Payload.of(bytes, (int) position, end - (int) position));
            }
        };
    }
}
