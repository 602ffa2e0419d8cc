package io.nacre.storage;

import java.util.concurrent.TimeUnit;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** Says when flushes or compactions are about half way to where RocksDB would delay the writer. */
final class CongestionDetector {
    private static final long RECHECK_NS = TimeUnit.MILLISECONDS.toNanos(50);

    /** Sooner, because work waits for the answer. */
    private static final long RELIEF_NS = TimeUnit.MILLISECONDS.toNanos(5);

    private final Database database;
    private final long recheckBytes;
    private final CallTimer timer;
    private long uncheckedBytes;
    private long checkedAtNs = System.nanoTime();
    private boolean congested;
    // RocksDB's count of background errors only rises, so it takes a later write to show that they have passed.
    private long seenErrors;
    private long passedErrors;

    CongestionDetector(Database database, long memtableBytes, CallTimer timer) {
        this.timer = timer;
        this.database = database;
        recheckBytes = memtableBytes / 16;
    }

    void wrote(long bytes) {
        uncheckedBytes += bytes;
        passedErrors = seenErrors;
    }

    /** The last answer. */
    boolean wasCongested() {
        return congested;
    }

    /** Asks RocksDB only when the answer may have changed: only writes congest it, and only time relieves it. */
    boolean congested() {
        if (!congested && uncheckedBytes == 0) {
            return false;
        }
        long nowNs = System.nanoTime();
        if (uncheckedBytes >= recheckBytes || nowNs - checkedAtNs >= (congested ? RELIEF_NS : RECHECK_NS)) {
            uncheckedBytes = 0;
            checkedAtNs = nowNs;
            congested = measure();
        }
        return congested;
    }

    private boolean measure() {
        RocksDB db = database.db();
        timer.begin("inspect", database.dir());
        try {
            for (Database.Family family : database.families()) {
                if (behind(db, family.handle())) {
                    // After a fatal error the backlog never clears. Let the next write meet that error.
                    seenErrors = db.getLongProperty("rocksdb.background-errors");
                    return seenErrors == passedErrors;
                }
            }
            return false;
        } catch (RocksDBException e) {
            throw database.failure("inspect", e);
        } finally {
            timer.end();
        }
    }

    private static boolean behind(RocksDB db, ColumnFamilyHandle handle) throws RocksDBException {
        return db.getLongProperty(handle, "rocksdb.num-immutable-mem-table") >= RocksOptions.MAX_MEMTABLES / 2
                || Integer.parseInt(db.getProperty(handle, "rocksdb.num-files-at-level0"))
                        >= RocksOptions.SLOWDOWN_LEVEL0_FILES / 2
                || db.getLongProperty(handle, "rocksdb.estimate-pending-compaction-bytes")
                        >= RocksOptions.SLOWDOWN_PENDING_BYTES / 2;
    }
}
