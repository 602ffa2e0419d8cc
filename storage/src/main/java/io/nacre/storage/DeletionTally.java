package io.nacre.storage;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rocksdb.Range;
import org.rocksdb.RocksDBException;
import org.rocksdb.SizeApproximationFlag;
import org.rocksdb.Slice;
import org.rocksdb.TableProperties;

/**
 * What has been deleted from the bulk columns since their keys were last compacted. RocksDB itself learns of garbage
 * only by compacting, which nothing prompts it to do on an idle store. The writer adds, and the collector reads.
 */
final class DeletionTally {
    private static final int MAX_RANGES = 4096;

    /** {@link ShortRanges} leaves hardly any range that holds less. */
    private static final long MIN_RANGE_BYTES = 128 << 10;

    private static final class Deletions {
        long keys;
        final List<Batch.DeleteRange> ranges = new ArrayList<>();
        /** Whether there are ranges beyond those listed, which may cover anything. */
        boolean unlisted;
    }

    private final Database database;
    private final Map<Column, Deletions> byColumn = new HashMap<>();

    DeletionTally(Database database) {
        this.database = database;
    }

    void add(Batch.Change change) {
        if (change instanceof Batch.Put || change.column().use() != Column.Use.BULK) {
            return;
        }
        synchronized (this) {
            Deletions deletions = of(change.column());
            if (!(change instanceof Batch.DeleteRange range)) {
                deletions.keys++;
            } else if (deletions.ranges.size() < MAX_RANGES) {
                deletions.ranges.add(range);
            } else {
                deletions.unlisted = true;
            }
        }
    }

    /** Adds the deletions from before the store was opened. */
    void addStored(Database.Family family) throws RocksDBException {
        for (TableProperties table :
                database.db().getPropertiesOfAllTables(family.handle()).values()) {
            synchronized (this) {
                of(family.column()).keys += table.getNumDeletions();
                of(family.column()).unlisted |= table.getNumRangeDeletions() > 0;
            }
        }
    }

    synchronized void clear() {
        byColumn.clear();
    }

    /** A rough estimate, which takes every value to be of the column's mean size. */
    long deadBytes(Database.Family family) throws RocksDBException {
        long keys;
        boolean unlisted;
        List<Batch.DeleteRange> ranges;
        synchronized (this) {
            Deletions deletions = of(family.column());
            keys = deletions.keys;
            unlisted = deletions.unlisted;
            ranges = List.copyOf(deletions.ranges);
        }
        if (keys == 0 && ranges.isEmpty() && !unlisted) {
            return 0;
        }
        long tableBytes = property(family, "live-sst-files-size");
        long stored =
                tableBytes + property(family, "live-blob-file-size") + property(family, "cur-size-all-mem-tables");
        // RocksDB has taken the deleted keys off its estimate already.
        double share = unlisted ? 1 : (double) keys / Math.max(1, property(family, "estimate-num-keys") + keys);
        for (int i = 0; i < ranges.size() && share < 1; i++) {
            share += Math.max(
                    (double) tableBytesIn(family, ranges.get(i)) / Math.max(1, tableBytes),
                    (double) MIN_RANGE_BYTES / Math.max(1, stored));
        }
        return (long) (Math.min(1, share) * (double) stored);
    }

    private long tableBytesIn(Database.Family family, Batch.DeleteRange range) {
        try (var from = new Slice(range.from());
                var to = new Slice(range.to())) {
            return database.db()
                    .getApproximateSizes(
                            family.handle(), List.of(new Range(from, to)), SizeApproximationFlag.INCLUDE_FILES)[0];
        }
    }

    private long property(Database.Family family, String name) throws RocksDBException {
        return database.db().getLongProperty(family.handle(), "rocksdb." + name);
    }

    private Deletions of(Column column) {
        return byColumn.computeIfAbsent(column, unused -> new Deletions());
    }
}
