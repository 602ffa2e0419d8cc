package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.CorruptionException;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.Payload;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one pool's objects. No other class knows where they lie. A large object's chunk is named by its object,
 * stamp and index, and a small object's only chunk by the object alone.
 *
 * <p>It does not know which chunks are in use: object records, manifests and {@link Staging} refer to them. So a caller
 * appends a chunk with the batch that adds the first reference to it, and releases it with the batch that drops the last.
 */
final class ChunkStore {
    private static final Column DATA = new Column("data", Column.Use.BULK);

    private final KeyValueStore kv;
    private final int pool;

    ChunkStore(KeyValueStore kv, int pool) {
        this.kv = kv;
        this.pool = pool;
    }

    /** The columns that a store must be opened with for the chunks' sake. */
    static List<Column> columns() {
        return List.of(DATA);
    }

    /** The ids of the pools that have chunks, as far as a damaged store shows them. */
    static List<Integer> pools(KeyValueStore kv) {
        return SkippingScan.pools(kv, DATA);
    }

    /** Starts the appends and releases that take effect with this batch of records. */
    Changes begin(Batch records) {
        return new Changes(records);
    }

    /** Reads a chunk of a large object, and checks it against the CRC. */
    byte[] read(ObjectName name, Version stamp, int index, int crc) throws DamageException {
        return readChecked(name, Layout.chunkKey(pool, name, stamp, index), index, crc);
    }

    /** Reads a small object, and checks it against the CRC. */
    byte[] readSmall(ObjectName name, int crc) throws DamageException {
        return readChecked(name, Layout.objectKey(pool, name), 0, crc);
    }

    /**
     * Runs the callback once every commit so far is durable, both its chunks and its records. Callbacks run in the
     * order in which they were asked for.
     */
    void sync(Runnable onDurable) {
        kv.sync(onDurable);
    }

    /**
     * Visits every chunk that a damaged store can still read, whether or not a record refers to it. An object's chunks
     * come together. The visitor gets the bytes of a small object, and null for a chunk of a large one.
     */
    void salvage(BiConsumer<ObjectName, byte @Nullable []> visitor) {
        BiConsumer<byte[], byte[]> onEntry = (key, value) -> {
            ByteBuffer in = ByteBuffer.wrap(key).position(Layout.HASH_PREFIX_BYTES);
            byte[] name = new byte[Short.toUnsignedInt(in.getShort())];
            in.get(name);
            visitor.accept(ObjectName.of(name), in.hasRemaining() ? null : value);
        };
        new SkippingScan(kv, DATA, pool).run(onEntry, gap -> {});
    }

    /** Changes one byte of a large object's chunk on purpose. Returns false if no such byte is stored. */
    boolean damage(ObjectName name, Version stamp, int index, int offset) {
        return damage(Layout.chunkKey(pool, name, stamp, index), offset);
    }

    /** Changes one byte of a small object on purpose. Returns false if no such byte is stored. */
    boolean damageSmall(ObjectName name, int offset) {
        return damage(Layout.objectKey(pool, name), offset);
    }

    private boolean damage(byte[] key, int offset) {
        byte[] stored = kv.get(DATA, key);
        if (stored == null || offset >= stored.length) {
            return false;
        }
        byte[] data = stored.clone();
        data[offset]++; // Unlike an XOR, a second drill does not undo the first.
        kv.write(new Batch().put(DATA, key, data));
        return true;
    }

    private byte[] readChecked(ObjectName name, byte[] key, int index, int crc) throws DamageException {
        byte[] data;
        try {
            data = kv.get(DATA, key);
        } catch (CorruptionException e) {
            throw new DamageException(name, index, "chunk " + index + " is unreadable: " + e.getMessage());
        }
        if (data == null || Chunk.crc(data) != crc) {
            throw new DamageException(
                    name, index, "chunk " + index + (data == null ? " is missing" : " does not match its checksum"));
        }
        return data;
    }

    /** The appends and releases that belong to one batch of records. None takes effect before {@link #commit}. */
    final class Changes {
        private final Batch batch;

        /** Null until a chunk of a large object is released. */
        private @Nullable ChunkEraser eraser;

        private Changes(Batch batch) {
            this.batch = batch;
        }

        /** Stores a chunk of a large object, in place of any with the same stamp and index. */
        void append(ObjectName name, Chunk chunk) {
            batch.put(
                    DATA,
                    Layout.chunkKey(pool, name, chunk.stamp(), chunk.index()),
                    chunk.data().toArray());
        }

        /** Stores a small object's bytes, in place of any that it had as a small object. */
        void appendSmall(ObjectName name, Payload data) {
            batch.put(DATA, Layout.objectKey(pool, name), data.toArray());
        }

        /** Frees a chunk of a large object. This is cheapest if an object's chunks come in ascending order. */
        void release(ObjectName name, Version stamp, int index) {
            if (eraser == null) {
                eraser = new ChunkEraser(batch, DATA, pool);
            }
            eraser.erase(name, stamp, index);
        }

        void releaseSmall(ObjectName name) {
            batch.delete(DATA, Layout.objectKey(pool, name));
        }

        /** Frees the chunks of every object in the range. */
        void releaseAll(HashRange range) {
            batch.deleteRange(DATA, Layout.before(pool, range.first()), Layout.after(pool, range.last()));
        }

        /** How often {@link #release} was called. */
        long released() {
            return eraser == null ? 0 : eraser.erased();
        }

        /** Writes the batch of records, together with these changes. */
        void commit() {
            if (eraser == null) {
                kv.write(batch);
            } else {
                eraser.write(kv);
            }
        }
    }
}
