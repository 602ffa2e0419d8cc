package io.nacre.storage;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.MutableColumnFamilyOptions;
import org.rocksdb.RocksDBException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets dead data off the disk. As a rule it only switches blob garbage collection: while that is on, each compaction
 * rewrites the oldest blobs that it meets, live or not, so it runs only while garbage abounds. On request it also
 * flushes and compacts. It never has more blobs rewritten at once than the disk has room for.
 */
final class GarbageCollector {
    private static final Logger LOG = LoggerFactory.getLogger(GarbageCollector.class);
    private static final double START_AT_GARBAGE_SHARE = 0.3;
    private static final double STOP_AT_GARBAGE_SHARE = 0.15;
    private static final double RECLAIM_AT_GARBAGE_SHARE = 0.01;
    private static final double SHARE_STEP = 0.25;
    private static final long STEP_NS = TimeUnit.SECONDS.toNanos(1);

    private final Database database;
    private final Volume volume;
    // By column, the share of its blob files, oldest first, that compactions now rewrite.
    private final Map<String, Double> collectedShares = new HashMap<>();
    private final CompactRangeOptions compaction = new CompactRangeOptions()
            .setExclusiveManualCompaction(false)
            .setAllowWriteStall(true)
            .setBottommostLevelCompaction(CompactRangeOptions.BottommostLevelCompaction.kForceOptimized);
    private final BackgroundThread worker;
    private volatile boolean requested;
    private long compactedSequence = -1;
    private long compactAgainAtNs = System.nanoTime();
    private boolean failing;

    GarbageCollector(Database database, Volume volume) {
        this.database = database;
        this.volume = volume;
        compaction.setCanceled(false);
        worker = new BackgroundThread("store-collect", this::step);
        worker.start();
    }

    void request() {
        requested = true;
    }

    void stop() {
        compaction.setCanceled(true);
        worker.stop();
        compaction.close();
    }

    private void step() {
        boolean reclaiming = requested;
        requested = false;
        try {
            if (reclaiming) {
                compactIfWritten();
            }
            for (Database.Family family : database.families()) {
                if (family.column().use() != Column.Use.BULK) {
                    continue;
                }
                if (reclaiming) {
                    rewriteBlobs(family);
                } else {
                    steer(family);
                }
            }
            failing = false;
        } catch (RocksDBException | IOException e) {
            if (!failing && !compaction.canceled()) {
                LOG.warn("{}", database.describe("reclaim space in", e));
            }
            failing = true;
        }
        LockSupport.parkNanos(this, STEP_NS);
    }

    /** Empties the WAL, drops dead keys and the blob files that are dead throughout, and counts the other garbage. */
    private void compactIfWritten() throws RocksDBException {
        long sequence = database.db().getLatestSequenceNumber();
        long startNs = System.nanoTime();
        if (sequence == compactedSequence || startNs - compactAgainAtNs < 0) {
            return;
        }
        try (var flush = new FlushOptions().setWaitForFlush(true).setAllowWriteStall(true)) {
            database.db().flush(flush, database.handles());
        }
        for (Database.Family family : database.families()) {
            collect(family, 0, 1);
            database.db().compactRange(family.handle(), null, null, compaction);
        }
        compactedSequence = sequence;
        // Under steady writes this takes a third of the time at most.
        compactAgainAtNs = startNs + 3 * (System.nanoTime() - startNs);
    }

    /** Rewrites each file about once at most, in as many passes as the room demands. */
    private void rewriteBlobs(Database.Family family) throws RocksDBException, IOException {
        for (double done = 0; done < 1 && garbageShare(family) > RECLAIM_AT_GARBAGE_SHARE; ) {
            double share = volume.rewritableShare();
            if (share == 0) {
                break;
            }
            collect(family, share, 1);
            database.db().compactRange(family.handle(), null, null, compaction);
            done += share;
        }
        collect(family, 0, 1);
    }

    private void steer(Database.Family family) throws RocksDBException, IOException {
        double current = collectedShares.getOrDefault(family.column().name(), 0.0);
        double wanted = current;
        if (garbageShare(family) <= (current > 0 ? STOP_AT_GARBAGE_SHARE : START_AT_GARBAGE_SHARE)) {
            wanted = 0;
        } else if (current == 0 || database.db().getLongProperty("rocksdb.num-running-compactions") == 0) {
            // Compaction has come to rest, so the garbage lies in younger files than it may touch.
            wanted = current + SHARE_STEP;
        }
        collect(family, wanted == 0 ? 0 : Math.min(wanted, volume.rewritableShare()), STOP_AT_GARBAGE_SHARE);
    }

    private double garbageShare(Database.Family family) throws RocksDBException {
        long total = database.db().getLongProperty(family.handle(), "rocksdb.live-blob-file-size");
        long garbage = database.db().getLongProperty(family.handle(), "rocksdb.live-blob-file-garbage-size");
        return (double) garbage / Math.max(1, total);
    }

    /** RocksDB starts compactions of its own for those of the files whose garbage exceeds {@code forceAt}. */
    private void collect(Database.Family family, double share, double forceAt) throws RocksDBException {
        if (share != collectedShares.getOrDefault(family.column().name(), 0.0)) {
            database.db()
                    .setOptions(
                            family.handle(),
                            MutableColumnFamilyOptions.builder()
                                    .setEnableBlobGarbageCollection(share > 0)
                                    .setBlobGarbageCollectionAgeCutoff(share)
                                    .setBlobGarbageCollectionForceThreshold(forceAt)
                                    .build());
            collectedShares.put(family.column().name(), share);
        }
    }
}
