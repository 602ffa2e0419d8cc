package io.nacre.storage;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.MutableColumnFamilyOptions;
import org.rocksdb.RocksDBException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Chores, once a second: forces the sync mark, and switches blob garbage collection. While that is on, each compaction
 * rewrites the oldest blobs that it meets, live or not, so it runs only while garbage abounds.
 */
final class Upkeep {
    private static final Logger LOG = LoggerFactory.getLogger(Upkeep.class);
    private static final double START_AT_GARBAGE_SHARE = 0.3;
    private static final double STOP_AT_GARBAGE_SHARE = 0.15;
    private static final double SHARE_STEP = 0.25;

    private final Database database;
    // By column, the share of its blob files, oldest first, that compactions now rewrite.
    private final Map<String, Double> collectedShares = new HashMap<>();
    private final Worker worker;
    private boolean failing;

    Upkeep(Database database) {
        this.database = database;
        worker = new Worker("store-upkeep", this::step);
        worker.start();
    }

    void stop() {
        worker.stop();
    }

    private void step() {
        try {
            database.mark().force();
            for (Database.Family family : database.families()) {
                if (family.column().use() == Column.Use.BULK) {
                    steerCollection(family.column().name(), family.handle());
                }
            }
            failing = false;
        } catch (RocksDBException | IOException e) {
            if (!failing) {
                LOG.warn("{}", database.describe("maintain", e));
            }
            failing = true;
        }
        LockSupport.parkNanos(this, TimeUnit.SECONDS.toNanos(1));
    }

    private void steerCollection(String name, ColumnFamilyHandle handle) throws RocksDBException {
        long total = database.db().getLongProperty(handle, "rocksdb.live-blob-file-size");
        long garbage = database.db().getLongProperty(handle, "rocksdb.live-blob-file-garbage-size");
        double current = collectedShares.getOrDefault(name, 0.0);
        double wanted = current;
        if (garbage <= total * (current > 0 ? STOP_AT_GARBAGE_SHARE : START_AT_GARBAGE_SHARE)) {
            wanted = 0;
        } else if (current == 0 || database.db().getLongProperty("rocksdb.num-running-compactions") == 0) {
            // Compaction has come to rest, so the garbage lies in younger files than it may touch.
            wanted = Math.min(1, current + SHARE_STEP);
        }
        if (wanted != current) {
            database.db()
                    .setOptions(
                            handle,
                            MutableColumnFamilyOptions.builder()
                                    .setEnableBlobGarbageCollection(wanted > 0)
                                    .setBlobGarbageCollectionAgeCutoff(wanted)
                                    .setBlobGarbageCollectionForceThreshold(STOP_AT_GARBAGE_SHARE)
                                    .build());
            collectedShares.put(name, wanted);
        }
    }
}
