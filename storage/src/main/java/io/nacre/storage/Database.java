package io.nacre.storage;

import io.nacre.storage.extent.ExtentRecords;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;

/** An open RocksDB with its column families. */
final class Database implements AutoCloseable {
    record Family(Column column, ColumnFamilyHandle handle, int id) {}

    private final Path dir;
    private final Path walDir;
    private final RocksOptions rocksOptions;
    private final RocksDB db;
    private final SyncMark mark;
    private final WalReplayMode replay;
    private final Map<String, Family> families = new LinkedHashMap<>();

    private Database(
            Path dir,
            List<Column> columns,
            RocksStore.Settings settings,
            RocksOptions rocksOptions,
            WalReplayMode replay)
            throws RocksDBException, IOException {
        this.dir = dir;
        this.rocksOptions = rocksOptions;
        this.replay = replay;
        walDir = settings.walDirOr(dir);
        mark = new SyncMark(dir);
        List<ColumnFamilyHandle> handles = new ArrayList<>();
        var options = rocksOptions.options();
        List<ColumnFamilyDescriptor> descriptors =
                settings.readOnly() ? existing(dir, rocksOptions.descriptors()) : rocksOptions.descriptors();
        db = settings.readOnly()
                ? RocksDB.openReadOnly(options, dir.toString(), descriptors, handles)
                : RocksDB.open(options, dir.toString(), descriptors, handles);
        for (int i = 0; i < columns.size(); i++) {
            // The default family comes first and stays empty, so it stands in for a column that an older format lacks.
            ColumnFamilyHandle handle = handles.get(
                    Math.max(0, descriptors.indexOf(rocksOptions.descriptors().get(i + 1))));
            families.put(columns.get(i).name(), new Family(columns.get(i), handle, handle.getID()));
        }
    }

    /** A read-only open cannot create a family. Only the extents' may be missing; the loss of any other is damage. */
    private static List<ColumnFamilyDescriptor> existing(Path dir, List<ColumnFamilyDescriptor> wanted)
            throws RocksDBException {
        byte[] optional = ExtentRecords.COLUMN.name().getBytes(StandardCharsets.UTF_8);
        if (wanted.stream().noneMatch(family -> Arrays.equals(family.getName(), optional))) {
            return wanted;
        }
        try (var options = new Options()) {
            return RocksDB.listColumnFamilies(options, dir.toString()).stream()
                            .anyMatch(name -> Arrays.equals(name, optional))
                    ? wanted
                    : wanted.stream()
                            .filter(family -> !Arrays.equals(family.getName(), optional))
                            .toList();
        }
    }

    /** Checks only what RocksDB does. {@link IntegrityCheck} does the rest. */
    static Database open(Path dir, List<Column> columns, RocksStore.Settings settings, WalReplayMode replay)
            throws RocksDBException, IOException {
        NativeLibrary.load();
        boolean withoutLog =
                settings.readOnly() && StoreFiles.LOG.in(settings.walDirOr(dir)).isEmpty();
        var rocksOptions = new RocksOptions(columns, settings, replay, withoutLog);
        try {
            return new Database(dir, columns, settings, rocksOptions, replay);
        } catch (RocksDBException | IOException | RuntimeException e) {
            rocksOptions.close();
            throw e;
        }
    }

    WalReplayMode replay() {
        return replay;
    }

    /** The tables, blob files and manifest in use. */
    List<Path> liveFiles() throws RocksDBException {
        return db.getLiveFiles(false).files.stream()
                .map(name -> Path.of(dir + name))
                .toList();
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
        try (rocksOptions;
                mark) {
            db.closeE();
        }
    }

    static StorageException failure(Path dir, String verb, Exception cause) {
        String message = describe(dir, verb, cause);
        return isCorruption(cause) ? new CorruptionException(message, cause) : new StorageException(message, cause);
    }

    private static String describe(Path dir, String verb, Exception cause) {
        return isCorruption(cause)
                ? describeDamage(dir, verb, reason(cause))
                : "cannot %s the store in %s (%s); check the directory, its permissions and the disk's free space"
                        .formatted(verb, dir, reason(cause));
    }

    static String describeDamage(Path dir, String verb, @Nullable String reason) {
        return ("cannot %s the store in %s (%s); its files are damaged: check the disk, and repair or refill the store"
                        + " from the other replicas")
                .formatted(verb, dir, reason);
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

    static boolean isCorruption(Exception e) {
        return e instanceof RocksDBException rocks
                && rocks.getStatus() != null
                && rocks.getStatus().getCode() == Status.Code.Corruption;
    }
}
