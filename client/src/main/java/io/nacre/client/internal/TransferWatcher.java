package io.nacre.client.internal;

import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Sink;
import io.nacre.client.internal.node.Source;
import io.nacre.wire.Payload;

/** Hears how far a transfer has come. It is called on the agent thread, so it must not block. */
public interface TransferWatcher {
    /** {@code total} is 0 if it is unknown. The position goes back when a failover restarts the transfer. */
    void reached(long position, long total);

    default Source watch(Source source) {
        return new Source() {
            @Override
            public long length() {
                return source.length();
            }

            @Override
            public boolean rewindable() {
                return source.rewindable();
            }

            @Override
            public void read(long position, int maxBytes, Callback<Payload> done) {
                source.read(position, maxBytes, done.after(fragment -> {
                    reached(position + fragment.length(), length());
                    done.succeed(fragment);
                }));
            }
        };
    }

    default Sink watch(Sink sink) {
        return new Sink() {
            @Override
            public boolean rewindable() {
                return sink.rewindable();
            }

            @Override
            public void write(long position, Payload fragment, long total, Callback<Integer> done) {
                reached(position + fragment.length(), total);
                sink.write(position, fragment, total, done);
            }
        };
    }
}
