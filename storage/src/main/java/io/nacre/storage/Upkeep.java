package io.nacre.storage;

import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.MutableColumnFamilyOptions;
import org.rocksdb.RocksDBException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Chores, once a second: forces the sync mark, and switches blob garbage collection. While that is on, each compaction
 * rewrites the oldest quarter of the blobs that it meets, live or not, so it runs only while garbage abounds.
 */
final class Upkeep {
    private static final Logger LOG = LoggerFactory.getLogger(Upkeep.class);
    private static final double START_AT_GARBAGE_SHARE = 0.3;
    private static final double STOP_AT_GARBAGE_SHARE = 0.15;

    private final Database database;
    private final Set<String> collecting = new HashSet<>();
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
        boolean on = collecting.contains(name);
        boolean wanted = garbage > total * (on ? STOP_AT_GARBAGE_SHARE : START_AT_GARBAGE_SHARE);
        if (wanted == on) {
            return;
        }
        database.db()
                .setOptions(
                        handle,
                        MutableColumnFamilyOptions.builder()
                                .setEnableBlobGarbageCollection(wanted)
                                .setBlobGarbageCollectionForceThreshold(STOP_AT_GARBAGE_SHARE)
                                .build());
        if (wanted) {
            collecting.add(name);
        } else {
            collecting.remove(name);
        }
    }
}
