package io.nacre.storage;

import java.util.concurrent.TimeUnit;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** Says when flushes or compactions are about half way to where RocksDB would delay the writer. */
final class Congestion {
    private static final long RECHECK_NS = TimeUnit.MILLISECONDS.toNanos(50);

    /** Sooner, because work waits for the answer. */
    private static final long RELIEF_NS = TimeUnit.MILLISECONDS.toNanos(5);

    private final Database database;
    private final long recheckBytes;
    private long uncheckedBytes;
    private long checkedAtNs = System.nanoTime();
    private boolean congested;

    Congestion(Database database, long memtableBytes) {
        this.database = database;
        recheckBytes = memtableBytes / 16;
    }

    void wrote(long bytes) {
        uncheckedBytes += bytes;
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
        try {
            for (Database.Family family : database.families()) {
                if (behind(db, family.handle())) {
                    // After a background error the backlog never clears. Let the next write meet that error.
                    return db.getLongProperty("rocksdb.background-errors") == 0;
                }
            }
            return false;
        } catch (RocksDBException e) {
            throw database.failure("inspect", e);
        }
    }

    private static boolean behind(RocksDB db, ColumnFamilyHandle handle) throws RocksDBException {
        return db.getLongProperty(handle, "rocksdb.num-immutable-mem-table") >= Tuning.MAX_MEMTABLES / 2
                || Integer.parseInt(db.getProperty(handle, "rocksdb.num-files-at-level0"))
                        >= Tuning.SLOWDOWN_LEVEL0_FILES / 2
                || db.getLongProperty(handle, "rocksdb.estimate-pending-compaction-bytes")
                        >= Tuning.SLOWDOWN_PENDING_BYTES / 2;
    }
}
