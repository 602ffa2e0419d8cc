package io.nacre.storage;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.RocksDB;
import org.rocksdb.VectorMemTableConfig;

/** RocksDB's options, and the native objects that must outlive the database. */
final class RocksOptions implements AutoCloseable {
    // RocksDB delays writers at one less than this many full memtables, and at these other two figures.
    static final int MAX_MEMTABLES = 6;
    static final int SLOWDOWN_LEVEL0_FILES = 40;
    static final long SLOWDOWN_PENDING_BYTES = 64L << 30;

    private final LRUCache cache;
    private final BloomFilter filter = new BloomFilter(10);
    private final DBOptions options;
    private final List<ColumnFamilyDescriptor> descriptors = new ArrayList<>();

    RocksOptions(List<Column> columns, RocksStore.Settings settings, WalReplayMode replay, boolean withoutLog) {
        // Few shards, so that each can hold a large filter block; half the cache favours indexes and filters.
        cache = new LRUCache(settings.cacheBytes(), 2, false, 0.5);
        var byName = new Properties();
        // The manifest notes the size of each finished log file, before anything in that file is flushed.
        // Never turn this off: a read-only open of a manifest with such notes then crashes the process.
        byName.setProperty("track_and_verify_wals_in_manifest", "true");
        // Each log file notes how the one before it ended, so a replay stops where a power cut took an unsynced end.
        // This also refuses a store without any log file, which is sound after a clean stop.
        byName.setProperty("track_and_verify_wals", Boolean.toString(!withoutLog));
        options = DBOptions.getDBOptionsFromProps(byName)
                .setWalRecoveryMode(replay.mode)
                .setCreateIfMissing(!settings.readOnly())
                .setCreateMissingColumnFamilies(true)
                .setManualWalFlush(true)
                .setMaxTotalWalSize(2 * settings.memtableBytes())
                .setAllowConcurrentMemtableWrite(false)
                .setAvoidUnnecessaryBlockingIO(true)
                .setMaxBackgroundJobs(3)
                .setMaxFileOpeningThreads(2)
                .setMaxOpenFiles(2048)
                .setBytesPerSync(1 << 20)
                // Preallocation would take tens of megabytes of disk for an empty store.
                .setAllowFAllocate(false)
                .setMaxBgErrorResumeCount(0)
                .setMaxManifestFileSize(16 << 20)
                .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
                .setMaxLogFileSize(1 << 20)
                .setKeepLogFileNum(4)
                .setStatsDumpPeriodSec(0)
                .setStatsPersistPeriodSec(0);
        if (settings.walDir() != null) {
            options.setWalDir(settings.walDir().toAbsolutePath().toString());
        }
        descriptors.add(
                new ColumnFamilyDescriptor(RocksDB.DEFAULT_COLUMN_FAMILY, family(Column.Use.JOURNAL, settings)));
        for (Column column : columns) {
            descriptors.add(new ColumnFamilyDescriptor(
                    column.name().getBytes(StandardCharsets.UTF_8), family(column.use(), settings)));
        }
    }

    DBOptions options() {
        return options;
    }

    List<ColumnFamilyDescriptor> descriptors() {
        return descriptors;
    }

    @Override
    public void close() {
        descriptors.forEach(descriptor -> descriptor.getOptions().close());
        options.close();
        filter.close();
        cache.close();
    }

    private ColumnFamilyOptions family(Column.Use use, RocksStore.Settings settings) {
        long memtableBytes = use == Column.Use.BULK ? settings.memtableBytes() : settings.memtableBytes() / 2;
        // The Java API has no setter for this. Without it the cache fills up with blocks of files that are long gone.
        var byName = new Properties();
        byName.setProperty("uncache_aggressiveness", "300");
        var family = ColumnFamilyOptions.getColumnFamilyOptionsFromProps(byName)
                .setTableFormatConfig(new BlockBasedTableConfig()
                        .setBlockCache(cache)
                        .setFilterPolicy(filter)
                        .setCacheIndexAndFilterBlocks(true)
                        .setPinL0FilterAndIndexBlocksInCache(true))
                .setCompressionType(CompressionType.NO_COMPRESSION)
                .setWriteBufferSize(memtableBytes)
                .setMaxWriteBufferNumber(MAX_MEMTABLES)
                .setLevel0SlowdownWritesTrigger(SLOWDOWN_LEVEL0_FILES)
                .setLevel0StopWritesTrigger(SLOWDOWN_LEVEL0_FILES + 20)
                .setSoftPendingCompactionBytesLimit(SLOWDOWN_PENDING_BYTES)
                .setTargetFileSizeBase(32 << 20)
                // After each new range tombstone, the next read sorts all of those in the memtable again.
                .setMemtableMaxRangeDeletions(128);
        return switch (use) {
            case INDEX -> family.setMemtableWholeKeyFiltering(true).setMemtablePrefixBloomSizeRatio(0.02);
            // GarbageCollector turns garbage collection on when it is worth its cost.
            case BULK -> family.setEnableBlobFiles(true).setMinBlobSize(512).setBlobFileSize(2 * memtableBytes);
            case JOURNAL -> family;
            // An append spares the cache misses of a search. A read-only store never flushes, so it would sort for each
            // scan.
            case SCATTERED ->
                settings.readOnly()
                        ? family
                        : family.setMemTableConfig(new VectorMemTableConfig()).setMemtableMaxRangeDeletions(4096);
        };
    }
}
