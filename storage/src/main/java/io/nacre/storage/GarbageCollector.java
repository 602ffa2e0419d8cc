package io.nacre.storage;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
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
 * Gets dead data off the disk, in three ways. It never has more blobs rewritten at once than the disk has room for.
 *
 * <ul>
 *   <li>It switches blob garbage collection. While that is on, each compaction rewrites the oldest blobs that it meets,
 *       live or not, so it runs only while garbage abounds.
 *   <li>After enough deletions it compacts the keys, which are small beside the blobs. That drops the blob files that
 *       are dead throughout. An idle store then also rewrites its blobs, if enough of them are garbage.
 *   <li>On request it does all of that for any garbage at all.
 * </ul>
 */
final class GarbageCollector {
    private static final Logger LOG = LoggerFactory.getLogger(GarbageCollector.class);
    private static final double START_AT_GARBAGE_SHARE = 0.2;
    private static final double STOP_AT_GARBAGE_SHARE = 0.15;
    private static final double RECLAIM_AT_GARBAGE_SHARE = 0.01;
    private static final double IDLE_START_AT_GARBAGE_SHARE = 0.1;
    private static final double IDLE_STOP_AT_GARBAGE_SHARE = 0.02;
    private static final double SHARE_STEP = 0.25;
    private static final long STEP_NS = TimeUnit.SECONDS.toNanos(1);

    /** Longer than a returning OSD waits for its recovery to begin. */
    private static final int STEPS_UNTIL_IDLE = 5;

    private static final int IDLE_CHANGES_PER_STEP = 200;
    private static final long IDLE_MIN_DEAD_BYTES = 4 << 20;
    private static final long BUSY_MIN_DEAD_BYTES = 64 << 20;

    /** How many bytes of keys an idle store rewrites to free one, and how many a busy one may hold for each dead one. */
    private static final int BYTES_PER_DEAD_BYTE = 8;

    private final Database database;
    private final Volume volume;
    private final DeletionTally deletions;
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
    private boolean tallied;
    private long seenSequence;
    private int quietSteps;

    GarbageCollector(Database database, Volume volume, DeletionTally deletions) {
        this.deletions = deletions;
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
            boolean idle = isIdle();
            if (reclaiming || isWorthCompacting(idle)) {
                compactIfWritten(reclaiming || idle ? 3 : 10);
            }
            for (Database.Family family : bulk()) {
                if (reclaiming || (idle && garbageShare(family) > IDLE_START_AT_GARBAGE_SHARE)) {
                    rewriteBlobs(family, reclaiming);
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

    private List<Database.Family> bulk() {
        return database.families().stream()
                .filter(family -> family.column().use() == Column.Use.BULK)
                .toList();
    }

    /** Counts one step. */
    private boolean isIdle() {
        long sequence = database.db().getLatestSequenceNumber();
        quietSteps = sequence - seenSequence > IDLE_CHANGES_PER_STEP ? 0 : Math.min(STEPS_UNTIL_IDLE, quietSteps + 1);
        seenSequence = sequence;
        return quietSteps == STEPS_UNTIL_IDLE;
    }

    private boolean isWorthCompacting(boolean idle) throws RocksDBException {
        long dead = 0;
        for (Database.Family family : bulk()) {
            if (idle && !tallied) {
                deletions.addStored(family);
            }
            dead += deletions.deadBytes(family);
        }
        tallied |= idle;
        long against =
                idle ? database.db().getAggregatedLongProperty("rocksdb.live-sst-files-size") : database.storedBytes();
        return dead >= Math.max(idle ? IDLE_MIN_DEAD_BYTES : BUSY_MIN_DEAD_BYTES, against / BYTES_PER_DEAD_BYTE);
    }

    /**
     * Empties the WAL, drops dead keys and the blob files that are dead throughout, and counts the other garbage. Under
     * steady writes this takes one part in {@code timeParts} of the time at most.
     */
    private void compactIfWritten(int timeParts) throws RocksDBException {
        long sequence = database.db().getLatestSequenceNumber();
        long startNs = System.nanoTime();
        if (sequence == compactedSequence || startNs - compactAgainAtNs < 0) {
            return;
        }
        deletions.clear();
        try (var flush = new FlushOptions().setWaitForFlush(true).setAllowWriteStall(true)) {
            database.db().flush(flush, database.handles());
        }
        for (Database.Family family : database.families()) {
            collect(family, 0, 1);
            database.db().compactRange(family.handle(), null, null, compaction);
        }
        compactedSequence = sequence;
        compactAgainAtNs = startNs + timeParts * (System.nanoTime() - startNs);
    }

    /**
     * Rewrites each file about once at most, oldest first, in as many passes as the room demands. Unless it is urgent, it
     * takes a part at a time, and stops when clients return.
     */
    private void rewriteBlobs(Database.Family family, boolean urgent) throws RocksDBException, IOException {
        double enough = urgent ? RECLAIM_AT_GARBAGE_SHARE : IDLE_STOP_AT_GARBAGE_SHARE;
        for (double done = 0; done < 1 && garbageShare(family) > enough && (urgent || isIdle()); ) {
            // RocksDB rounds the share down to whole files.
            double part = urgent ? 1 : SHARE_STEP + 1.0 / Math.max(1, blobFiles(family));
            double share = Math.min(volume.rewritableShare(), part);
            if (share == 0) {
                break;
            }
            collect(family, share, 1);
            database.db().compactRange(family.handle(), null, null, compaction);
            done += share;
        }
        collect(family, 0, 1);
    }

    private long blobFiles(Database.Family family) throws RocksDBException {
        return database.db().getLongProperty(family.handle(), "rocksdb.num-blob-files");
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
