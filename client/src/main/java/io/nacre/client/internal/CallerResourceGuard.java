package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Source;
import io.nacre.wire.Payload;
import java.io.IOException;

/** A job's right to use its caller's array, file, stream or visitor. It ends when the caller is told of a failure. */
final class CallerResourceGuard {
    private boolean revoked;

    synchronized void revoke() {
        revoked = true;
    }

    synchronized void require() {
        if (revoked) {
            throw withdrawn();
        }
    }

    /** For a brief step, since {@link #revoke} waits for it. */
    synchronized <T> T during(SerialIoExecutor.Step<T> step) throws IOException {
        require();
        return step.run();
    }

    /** A fragment's checksum is taken within its read, so what the caller writes into the array later is never stored. */
    Source over(byte[] bytes) {
        Source array = Source.of(bytes);
        return new Source() {
            @Override
            public long length() {
                return array.length();
            }

            @Override
            public boolean rewindable() {
                return array.rewindable();
            }

            @Override
            public void read(long position, int maxBytes, Callback<Payload> done) {
                synchronized (CallerResourceGuard.this) {
                    if (revoked) {
                        done.fail(withdrawn());
                    } else {
                        array.read(position, maxBytes, done);
                    }
                }
            }
        };
    }

    private static NacreException withdrawn() {
        return new NacreException.Unavailable("the call was cut off");
    }
}
