package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.wire.Payload;

/** Collects a download in an array. */
public final class MemorySink implements Sink {
    private byte[] bytes = new byte[0];

    public byte[] bytes() {
        return bytes;
    }

    @Override
    public boolean rewindable() {
        return true;
    }

    @Override
    public void write(long position, Payload fragment, long total, Callback<Integer> done) {
        if (fragment.length() == total) {
            bytes = fragment.toArray();
        } else if (position > 0 || allocate(total)) {
            fragment.copyTo(bytes, (int) position);
        } else {
            done.fail(new NacreException.InvalidInput(
                    total + " bytes do not fit in memory; read a range, or into a file or stream"));
            return;
        }
        done.succeed(fragment.length());
    }

    // The size is another writer's choice, and must not take down the thread that all operations share.
    private boolean allocate(long total) {
        try {
            bytes = new byte[Math.toIntExact(total)];
            return true;
        } catch (ArithmeticException | OutOfMemoryError e) {
            return false;
        }
    }
}
