package io.nacre.storage;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.rocksdb.RocksDBException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs once a second: forces the sync mark, and fits the ballast to the store. */
final class StoreMaintenance {
    private static final Logger LOG = LoggerFactory.getLogger(StoreMaintenance.class);

    private final Database database;
    private final Volume volume;
    private final CallTimer timer;
    private final GarbageCollector collector;
    private final BackgroundThread worker;
    private boolean failing;

    StoreMaintenance(Database database, Volume volume, DeletionTally deletions, CallTimer timer) {
        this.timer = timer;
        this.database = database;
        this.volume = volume;
        collector = new GarbageCollector(database, volume, deletions);
        worker = new BackgroundThread("store-maintenance", this::step);
        worker.start();
    }

    void reclaim() {
        collector.request();
    }

    void stop() {
        collector.stop();
        worker.stop();
    }

    private void forceMark() throws IOException {
        timer.begin("sync", database.dir());
        try {
            database.mark().force();
        } finally {
            timer.end();
        }
    }

    private void step() {
        try {
            forceMark();
            volume.growBallast(database.storedBytes());
            failing = false;
        } catch (RocksDBException | IOException e) {
            if (!failing) {
                LOG.warn("{}", database.describe("maintain", e));
            }
            failing = true;
        }
        LockSupport.parkNanos(this, TimeUnit.SECONDS.toNanos(1));
    }
}
