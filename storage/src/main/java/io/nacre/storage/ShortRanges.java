package io.nacre.storage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;

/** Turns the deletion of a few keys by range into point deletes, since each range tombstone slows later reads. */
final class ShortRanges {
    // Bounds on the look at a range. An iterator reads each value that it passes, even from a blob file.
    private static final int MAX_KEYS = 32;
    private static final int MAX_VALUE_BYTES = 128 << 10;
    private static final int MAX_SKIPPED_TOMBSTONES = 128;
    private static final byte[] NO_BYTES = {};

    private ShortRanges() {}

    /** Changes of the same effect, without empty or reversed ranges, which RocksDB takes as an error. */
    static List<Batch.Change> expand(Database database, List<Batch.Change> changes) {
        // For each column with a range to delete, the keys put earlier in this batch: no iterator sees them yet.
        Map<Column, NavigableSet<byte[]>> pending = new HashMap<>();
        for (Batch.Change change : changes) {
            if (change instanceof Batch.DeleteRange) {
                pending.computeIfAbsent(change.column(), column -> new TreeSet<>(Arrays::compareUnsigned));
            }
        }
        if (pending.isEmpty()) {
            return changes;
        }
        List<Batch.Change> expanded = new ArrayList<>(changes.size());
        for (Batch.Change change : changes) {
            NavigableSet<byte[]> puts = pending.get(change.column());
            if (puts != null && change instanceof Batch.Put put) {
                puts.add(put.key());
            }
            if (puts == null || !(change instanceof Batch.DeleteRange range)) {
                expanded.add(change);
            } else if (Arrays.compareUnsigned(range.from(), range.to()) < 0) {
                boolean coversPut = !puts.subSet(range.from(), range.to()).isEmpty();
                // A look at a scattered column would sort it, for the sake of reads that do not come.
                boolean asItIs = coversPut || range.column().use() == Column.Use.SCATTERED;
                expanded.addAll(asItIs ? List.of(range) : equivalent(database, range));
            }
        }
        return expanded;
    }

    private static List<Batch.Change> equivalent(Database database, Batch.DeleteRange range) {
        try (var to = new Slice(range.to());
                var options =
                        new ReadOptions().setIterateUpperBound(to).setMaxSkippableInternalKeys(MAX_SKIPPED_TOMBSTONES);
                RocksIterator keys = database.db()
                        .newIterator(database.family(range.column()).handle(), options)) {
            List<Batch.Change> deletes = new ArrayList<>();
            long valueBytes = 0;
            for (keys.seek(range.from()); keys.isValid(); keys.next()) {
                valueBytes += keys.value(NO_BYTES);
                if (deletes.size() == MAX_KEYS || valueBytes > MAX_VALUE_BYTES) {
                    return List.of(range);
                }
                deletes.add(new Batch.Delete(range.column(), keys.key()));
            }
            keys.status();
            return deletes;
        } catch (RocksDBException e) {
            // Too many tombstones, or damage. A range tombstone needs no read, so it deletes either way.
            return List.of(range);
        }
    }
}
