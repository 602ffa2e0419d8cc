package io.nacre.storage;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;

/**
 * Builds a WriteBatch in one JNI call, from the form that it has in RocksDB's WAL:
 *
 * <pre>
 * batch:  sequence: 8 | count: 4, little-endian | change...
 * change: tag: 1 | family: varint | one or two of (length: varint | bytes)
 * </pre>
 */
final class BatchEncoder {
    private static final int HEADER_BYTES = Long.BYTES + Integer.BYTES;
    private static final byte DELETE = 0x4;
    private static final byte PUT = 0x5;
    private static final byte DELETE_RANGE = 0xE;
    // From this mean size of a change, a JNI call for each costs less than another copy of its bytes.
    private static final int LARGE_CHANGE_BYTES = 4096;
    private static final int MAX_BATCH_BYTES = 1 << 30;

    private final Database database;
    private final DeletionTally deletions;

    BatchEncoder(Database database, DeletionTally deletions) {
        this.deletions = deletions;
        this.database = database;
    }

    WriteBatch encode(List<Batch.Change> batch) throws RocksDBException {
        List<Batch.Change> changes = ShortRanges.expand(database, batch);
        long size = HEADER_BYTES;
        for (Batch.Change change : changes) {
            deletions.add(change);
            size += 1 + varintSize(database.family(change.column()).id()) + payloadSize(change);
        }
        if (size > MAX_BATCH_BYTES) {
            throw new IllegalArgumentException(
                    "a batch of %d bytes is over the limit of 1 GiB; split it".formatted(size));
        }
        return size > (long) changes.size() * LARGE_CHANGE_BYTES
                ? changeByChange(changes, (int) size)
                : serialized(changes, (int) size);
    }

    private WriteBatch serialized(List<Batch.Change> changes, int size) {
        var out = ByteBuffer.allocate(size)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(0)
                .putInt(changes.size());
        for (Batch.Change change : changes) {
            int family = database.family(change.column()).id();
            if (change instanceof Batch.Put put) {
                putVarint(out.put(PUT), family);
                putFramed(out, put.key());
                putFramed(out, put.value());
            } else if (change instanceof Batch.Delete delete) {
                putVarint(out.put(DELETE), family);
                putFramed(out, delete.key());
            } else if (change instanceof Batch.DeleteRange range) {
                putVarint(out.put(DELETE_RANGE), family);
                putFramed(out, range.from());
                putFramed(out, range.to());
            }
        }
        return new WriteBatch(out.array());
    }

    private WriteBatch changeByChange(List<Batch.Change> changes, int size) throws RocksDBException {
        var out = new WriteBatch(size);
        try {
            for (Batch.Change change : changes) {
                var handle = database.family(change.column()).handle();
                if (change instanceof Batch.Put put) {
                    out.put(handle, put.key(), put.value());
                } else if (change instanceof Batch.Delete delete) {
                    out.delete(handle, delete.key());
                } else if (change instanceof Batch.DeleteRange range) {
                    out.deleteRange(handle, range.from(), range.to());
                }
            }
            return out;
        } catch (RocksDBException e) {
            out.close();
            throw e;
        }
    }

    private static long payloadSize(Batch.Change change) {
        if (change instanceof Batch.Put put) {
            return framedSize(put.key()) + framedSize(put.value());
        }
        if (change instanceof Batch.DeleteRange range) {
            return framedSize(range.from()) + framedSize(range.to());
        }
        return framedSize(((Batch.Delete) change).key());
    }

    private static long framedSize(byte[] bytes) {
        return varintSize(bytes.length) + (long) bytes.length;
    }

    private static int varintSize(int value) {
        return value < 0x80 ? 1 : 1 + varintSize(value >>> 7);
    }

    private static void putFramed(ByteBuffer out, byte[] bytes) {
        putVarint(out, bytes.length);
        out.put(bytes);
    }

    private static void putVarint(ByteBuffer out, int value) {
        int rest = value;
        for (; rest >= 0x80; rest >>>= 7) {
            out.put((byte) (rest | 0x80));
        }
        out.put((byte) rest);
    }
}
