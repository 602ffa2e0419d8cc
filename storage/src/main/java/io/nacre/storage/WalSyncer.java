package io.nacre.storage;

import java.io.IOException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/** The thread that syncs the WAL. Progress is counted in batches; one sync serves all requests made before it. */
final class WalSyncer {
    private final Database database;
    private final CallTimer timer;
    private final Runnable wake;
    private final BackgroundThread worker;
    private volatile long requested;
    private volatile long durable;
    private volatile @Nullable StorageException failure;

    WalSyncer(Database database, CallTimer timer, Runnable wake) {
        this.timer = timer;
        this.database = database;
        this.wake = wake;
        worker = new BackgroundThread("store-sync", this::step);
        worker.start();
    }

    void request(long batches) {
        if (batches > requested) {
            requested = batches;
            worker.unpark();
        }
    }

    long durable() {
        return durable;
    }

    @Nullable
    StorageException failure() {
        return failure;
    }

    void stop() {
        worker.stop();
    }

    private void step() {
        long target = requested;
        // A sync is never retried: the kernel may have dropped the pages that failed, and would then report success.
        if (target == durable || failure != null) {
            LockSupport.park(this);
            return;
        }
        try {
            database.syncWal(timer);
            durable = target;
        } catch (RocksDBException | IOException | RuntimeException e) {
            failure = new StorageException(database.describe("sync", e), e);
        }
        wake.run();
    }
}
