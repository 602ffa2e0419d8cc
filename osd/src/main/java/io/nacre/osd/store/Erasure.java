package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import java.nio.ByteBuffer;
import java.util.function.ObjIntConsumer;

/**
 * A stored note of chunks that have lost their references. They may have been stored again since, so it says where to
 * look and does not prove that they are garbage.
 */
@SuppressWarnings("ArrayRecordComponent")
sealed interface Erasure {
    /** The bytes of a small object. */
    record Small(int pool, ObjectName name) implements Erasure {}

    /** Chunks of a large object. Each run is a {@link Version}, its first index and the index after its last. */
    record Runs(int pool, ObjectName name, byte[] runs) implements Erasure {
        static final int RUN_BYTES = Layout.VERSION_BYTES + 2 * Integer.BYTES;

        void forEach(ObjIntConsumer<Version> chunk) {
            for (ByteBuffer in = ByteBuffer.wrap(runs); in.hasRemaining(); ) {
                Version stamp = Layout.version(in);
                for (int index = in.getInt(), end = in.getInt(); index < end; index++) {
                    chunk.accept(stamp, index);
                }
            }
        }
    }

    /** Every chunk from the key {@code from} through the hash {@code last}, for when no list of them is left. */
    record Sweep(int pool, long last, byte[] from) implements Erasure {
        static Sweep of(int pool, HashRange range) {
            return new Sweep(pool, range.last(), Layout.before(pool, range.first()));
        }
    }

    int pool();

    static Erasure decode(byte[] value) {
        ByteBuffer in = ByteBuffer.wrap(value);
        if (in.get() == 'H') {
            long last = in.getLong();
            return new Sweep(in.getInt(in.position()), last, Layout.rest(in));
        }
        int pool = in.getInt(in.position());
        ObjectName name = Layout.object(in);
        return in.hasRemaining() ? new Runs(pool, name, Layout.rest(in)) : new Small(pool, name);
    }

    default byte[] encode() {
        if (this instanceof Sweep sweep) {
            return ByteBuffer.allocate(1 + Long.BYTES + sweep.from.length)
                    .put((byte) 'H')
                    .putLong(sweep.last)
                    .put(sweep.from)
                    .array();
        }
        byte[] object = Layout.objectKey(pool(), this instanceof Runs large ? large.name : ((Small) this).name);
        byte[] runs = this instanceof Runs large ? large.runs : new byte[0];
        return ByteBuffer.allocate(1 + object.length + runs.length)
                .put((byte) 'O')
                .put(object)
                .put(runs)
                .array();
    }
}
