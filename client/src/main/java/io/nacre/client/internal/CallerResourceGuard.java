package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Source;
import io.nacre.wire.Payload;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A job's right to use its caller's array, file, stream or visitor. It ends when the caller is told of a failure. */
final class CallerResourceGuard {
    private boolean revoked;

    /** The caller's whole array, once a request refers to it. */
    private @Nullable Payload loan;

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

    synchronized boolean hasLoan() {
        return loan != null;
    }

    /** Lets a request that may still be sent go on with a copy of the array. For the agent thread. */
    synchronized void endLoan() {
        if (loan != null) {
            loan.leaveArray();
            loan = null;
        }
    }

    /** An array that goes in one request is lent to it. The fragments of a larger one are copies. */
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
                        array.read(position, maxBytes, done.after(slice -> {
                            if (slice.length() == bytes.length) {
                                loan = slice;
                            } else {
                                slice.leaveArray();
                            }
                            done.succeed(slice);
                        }));
                    }
                }
            }
        };
    }

    private static NacreException withdrawn() {
        return new NacreException.Unavailable("the call was cut off");
    }
}
