package io.nacre.storage;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;
import org.rocksdb.WALRecoveryMode;

/** An open RocksDB with its column families, recovered without the loss of any synced write. */
final class Database implements AutoCloseable {
    record Family(Column column, ColumnFamilyHandle handle, int id) {}

    private final Path dir;
    private final Path walDir;
    private final Tuning tuning;
    private final RocksDB db;
    private final SyncMark mark;
    private final Map<String, Family> families = new LinkedHashMap<>();

    private Database(
            Path dir, List<Column> columns, Tuning tuning, SyncMark mark, boolean readOnly, WALRecoveryMode mode)
            throws RocksDBException {
        this.dir = dir;
        walDir = tuning.options().walDir().isEmpty()
                ? dir
                : Path.of(tuning.options().walDir());
        this.tuning = tuning;
        this.mark = mark;
        List<ColumnFamilyHandle> handles = new ArrayList<>();
        var options = tuning.options().setWalRecoveryMode(mode);
        db = readOnly
                ? RocksDB.openReadOnly(options, dir.toString(), tuning.descriptors(), handles)
                : RocksDB.open(options, dir.toString(), tuning.descriptors(), handles);
        for (int i = 0; i < columns.size(); i++) {
            ColumnFamilyHandle handle = handles.get(i + 1); // After the default family, which stays empty.
            families.put(columns.get(i).name(), new Family(columns.get(i), handle, handle.getID()));
        }
    }

    static Database open(Path dir, List<Column> columns, RocksStore.Settings settings) {
        var tuning = new Tuning(columns, settings);
        Database database = null;
        boolean opened = false;
        try {
            refuseForeignWal(dir, settings.walDir());
            var mark = new SyncMark(dir);
            // A store that lost its CURRENT file must not come back empty.
            tuning.options().setCreateIfMissing(!mark.existed());

            database = recover(dir, columns, tuning, mark, settings.readOnly());
            database.requireSyncedWrites();
            if (!settings.readOnly()) {
                // Recovery has flushed all that it replayed, so all of it is durable.
                mark.open(database.db.getLatestSequenceNumber());
            }
            opened = true;
            return database;
        } catch (RocksDBException | IOException e) {
            throw failure(dir, "open", e);
        } finally {
            if (!opened) {
                if (database != null) {
                    database.db.close();
                }
                tuning.close();
            }
        }
    }

    /** The log's own store may just be unmounted, so a new one must not come near it. */
    private static void refuseForeignWal(Path dir, @Nullable Path walDir) throws IOException {
        if (walDir == null || !Files.isDirectory(walDir) || Files.exists(dir.resolve("CURRENT"))) {
            return;
        }
        try (Stream<Path> files = Files.list(walDir)) {
            if (files.anyMatch(file -> file.toString().endsWith(".log"))) {
                throw new StorageException(("%s holds a write-ahead log, but %s holds no store;"
                                + " mount the store's device or, if that is lost, empty the log's directory")
                        .formatted(walDir, dir));
            }
        }
    }

    private static Database recover(Path dir, List<Column> columns, Tuning tuning, SyncMark mark, boolean readOnly)
            throws RocksDBException {
        try {
            return new Database(dir, columns, tuning, mark, readOnly, WALRecoveryMode.TolerateCorruptedTailRecords);
        } catch (RocksDBException e) {
            if (!isCorruption(e) || mark.sequence().isEmpty()) {
                throw e;
            }
        }
        // A power cut can garble the unsynced end of the WAL. Cutting it off is final, so first try that read-only.
        var trial = new Database(dir, columns, tuning, mark, true, WALRecoveryMode.PointInTimeRecovery);
        try {
            trial.requireSyncedWrites();
        } finally {
            trial.db.close();
        }
        return new Database(dir, columns, tuning, mark, readOnly, WALRecoveryMode.PointInTimeRecovery);
    }

    private void requireSyncedWrites() {
        long recovered = db.getLatestSequenceNumber();
        long synced = mark.sequence().orElse(0);
        if (recovered < synced) {
            throw new CorruptionException(
                    ("the store in %s had synced %d changes, but its write-ahead log is damaged or "
                                    + "missing after %d; restore the log, or start blank and let the cluster refill the store")
                            .formatted(dir, synced, recovered));
        }
    }

    RocksDB db() {
        return db;
    }

    Path dir() {
        return dir;
    }

    Path walDir() {
        return walDir;
    }

    SyncMark mark() {
        return mark;
    }

    Collection<Family> families() {
        return families.values();
    }

    List<ColumnFamilyHandle> handles() {
        return families.values().stream().map(Family::handle).toList();
    }

    Family family(Column column) {
        Family family = families.get(column.name());
        if (family == null) {
            throw new IllegalArgumentException("the store was not opened with the column " + column.name());
        }
        return family;
    }

    /** Makes all earlier writes durable. Writers wait while RocksDB's buffer is written out, not during fdatasync. */
    void syncWal(CallTimer timer) throws RocksDBException, IOException {
        long sequence = db.getLatestSequenceNumber();
        try {
            timer.begin("sync", walDir);
            db.flushWal(true);
            timer.begin("sync", dir);
            mark.advance(sequence);
        } finally {
            timer.end();
        }
    }

    long unflushedBytes() throws RocksDBException {
        return db.getAggregatedLongProperty("rocksdb.cur-size-all-mem-tables");
    }

    /** Garbage included. Memtables come first, so that a flush meanwhile is counted twice rather than missed. */
    long storedBytes() throws RocksDBException {
        return unflushedBytes()
                + db.getAggregatedLongProperty("rocksdb.live-sst-files-size")
                + db.getAggregatedLongProperty("rocksdb.live-blob-file-size");
    }

    StorageException failure(String verb, Exception cause) {
        return failure(dir, verb, cause);
    }

    String describe(String verb, Exception cause) {
        return describe(dir, verb, cause);
    }

    @Override
    public void close() throws RocksDBException, IOException {
        try (tuning;
                mark) {
            db.closeE();
        }
    }

    static StorageException failure(Path dir, String verb, Exception cause) {
        String message = describe(dir, verb, cause);
        return isCorruption(cause) ? new CorruptionException(message, cause) : new StorageException(message, cause);
    }

    private static String describe(Path dir, String verb, Exception cause) {
        String reason = reason(cause);
        String remedy = isCorruption(cause)
                ? "its files are damaged: check the disk, and repair or refill the store from the other replicas"
                : "check the directory, its permissions and the disk's free space";
        return "cannot %s the store in %s (%s); %s".formatted(verb, dir, reason, remedy);
    }

    /** The commonest file errors carry only a path, and say the rest by their type. */
    private static @Nullable String reason(Exception cause) {
        if (cause instanceof FileSystemException file && file.getReason() == null) {
            return file.getFile() + ": "
                    + (cause instanceof AccessDeniedException
                            ? "permission denied"
                            : cause instanceof NoSuchFileException ? "not found" : "not a usable directory");
        }
        return cause instanceof RuntimeException ? cause.toString() : cause.getMessage();
    }

    private static boolean isCorruption(Exception e) {
        return e instanceof RocksDBException rocks
                && rocks.getStatus() != null
                && rocks.getStatus().getCode() == Status.Code.Corruption;
    }
}
