package io.nacre.storage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Small batches that wait to reach RocksDB as one. That saves a JNI call and a WAL record for each, and all but the
 * last write of a key. One larger batch is still atomic, and a crash still keeps a prefix of the small ones.
 */
final class PendingWrites {
    private static final int MAX_BATCH_CHANGES = 16;
    private static final int FULL_BYTES = 256 << 10;

    private final Map<Column, TreeMap<byte[], Batch.Change>> columns = new LinkedHashMap<>();
    private long bytes;

    /** Returns false, and adds nothing, for a batch that is better written by itself. */
    boolean add(Batch batch) {
        List<Batch.Change> changes = batch.changes();
        if (changes.size() > MAX_BATCH_CHANGES) {
            return false;
        }
        for (Batch.Change change : changes) {
            if (change instanceof Batch.DeleteRange) {
                return false;
            }
        }
        for (Batch.Change change : changes) {
            byte[] key = ((Batch.KeyChange) change).key();
            columns.computeIfAbsent(change.column(), column -> new TreeMap<>(Arrays::compareUnsigned))
                    .put(key, change);
            bytes += (long) key.length + (change instanceof Batch.Put put ? put.value().length : 0);
        }
        return true;
    }

    boolean isFull() {
        return bytes >= FULL_BYTES;
    }

    boolean touches(Column column) {
        return columns.containsKey(column);
    }

    Batch.@Nullable Change find(Column column, byte[] key) {
        TreeMap<byte[], Batch.Change> changes = columns.get(column);
        return changes == null ? null : changes.get(key);
    }

    /** In key order, which memtables take fastest. */
    List<Batch.Change> drain() {
        if (columns.isEmpty()) {
            return List.of();
        }
        List<Batch.Change> all = new ArrayList<>();
        columns.values().forEach(changes -> all.addAll(changes.values()));
        columns.clear();
        bytes = 0;
        return all;
    }
}
