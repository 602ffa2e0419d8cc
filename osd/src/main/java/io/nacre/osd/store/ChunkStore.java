package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.CorruptionException;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.Payload;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The bytes of one pool's objects. No other class knows where they lie. A large object's chunk is named by its object,
 * stamp and index, and a small object's only chunk by the object alone.
 *
 * <p>It does not know which chunks are in use: object records, manifests and {@link Staging} refer to them. So a caller
 * appends a chunk with the batch that adds the first reference to it, and releases it no sooner than with the batch
 * that drops the last.
 */
final class ChunkStore {
    private static final Logger LOG = LoggerFactory.getLogger(ChunkStore.class);
    private static final Column DATA = new Column("data", Column.Use.BULK);

    /** Takes the names of chunks. Each method returns whether to go on. */
    interface Visitor {
        boolean small(ObjectName name);

        boolean chunk(ObjectName name, Version stamp, int index);
    }

    private final KeyValueStore kv;
    private final int pool;
    private int extentThreshold = Integer.MAX_VALUE;
    private Runnable onFetched = () -> {};

    ChunkStore(KeyValueStore kv, int pool) {
        this.kv = kv;
        this.pool = pool;
    }

    /** New chunks of at least this size go to extents. Those that are stored stay where they lie. */
    void setExtentThreshold(int bytes) {
        extentThreshold = bytes;
    }

    void onFetched(Runnable wake) {
        onFetched = wake;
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

    /** Starts to read chunks without waiting for the extents among them. */
    ChunkFetch fetch(List<ChunkFetch.Wanted> wanted) {
        List<byte[]> keys = new ArrayList<>(wanted.size());
        for (ChunkFetch.Wanted chunk : wanted) {
            Version stamp = chunk.stamp();
            keys.add(
                    stamp == null
                            ? Layout.objectKey(pool, chunk.name())
                            : Layout.chunkKey(pool, chunk.name(), stamp, chunk.index()));
        }
        var fetch = new ChunkFetch(wanted);
        kv.fetch(DATA, keys, values -> {
            fetch.complete(values);
            onFetched.run();
        });
        return fetch;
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
     * Names the stored chunks from a key on, through the hash {@code last}. It steps over what cannot be read.
     *
     * @return the key to go on from, or null at the end
     */
    byte @Nullable [] list(byte[] from, long last, Visitor visitor) {
        byte[] reached = from;
        try (Cursor cursor = kv.scan(DATA, from, Layout.after(pool, last))) {
            for (; cursor.valid(); cursor.next()) {
                byte[] key = cursor.key();
                reached = key;
                ByteBuffer in = ByteBuffer.wrap(key);
                ObjectName name = Layout.object(in);
                if (!(in.hasRemaining() ? visitor.chunk(name, Layout.version(in), in.getInt()) : visitor.small(name))) {
                    return Arrays.copyOf(key, key.length + 1);
                }
            }
            return null;
        } catch (CorruptionException e) {
            long hash = ByteBuffer.wrap(reached).getLong(Integer.BYTES);
            var gap = new HashRange(hash, new SkippingScan(kv, DATA, pool).lastUnreadable(hash));
            LOG.error(
                    "pool {}: cannot list the chunks with hashes {}, so they keep their space: {}",
                    pool,
                    gap,
                    e.getMessage());
            return Long.compareUnsigned(gap.last(), last) < 0 ? Layout.after(pool, gap.last()) : null;
        }
    }

    /**
     * Visits every chunk that a damaged store can still read, whether or not a record refers to it. An object's chunks
     * come together. The visitor gets the bytes of a small object, and null for a chunk of a large one.
     */
    void salvage(BiConsumer<ObjectName, byte @Nullable []> visitor) {
        BiConsumer<byte[], byte[]> onEntry = (key, value) -> {
            ByteBuffer in = ByteBuffer.wrap(key);
            visitor.accept(Layout.object(in), in.hasRemaining() ? null : value);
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

        private Changes(Batch batch) {
            this.batch = batch;
        }

        /** Stores a chunk of a large object, in place of any with the same stamp and index. */
        void append(ObjectName name, Chunk chunk) {
            put(Layout.chunkKey(pool, name, chunk.stamp(), chunk.index()), chunk.data());
        }

        /** Stores a small object's bytes, in place of any that it had as a small object. */
        void appendSmall(ObjectName name, Payload data) {
            put(Layout.objectKey(pool, name), data);
        }

        private void put(byte[] key, Payload data) {
            if (data.length() >= extentThreshold) {
                batch.putLarge(DATA, key, data.asBuffer());
            } else {
                batch.put(DATA, key, data.toArray());
            }
        }

        /** Frees a chunk of a large object. Each release costs a look-up, so a batch holds a few thousand at most. */
        void release(ObjectName name, Version stamp, int index) {
            batch.delete(DATA, Layout.chunkKey(pool, name, stamp, index));
        }

        void releaseSmall(ObjectName name) {
            batch.delete(DATA, Layout.objectKey(pool, name));
        }

        /** Writes the batch of records, together with these changes. */
        void commit() {
            kv.write(batch);
        }
    }
}
