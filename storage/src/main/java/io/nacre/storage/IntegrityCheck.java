package io.nacre.storage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import org.rocksdb.LiveFileMetaData;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/**
 * Opens a store read-only, and proves that it is whole: it has all its files, and holds a prefix of its writes that
 * includes every synced one. A writable open flushes what it replays and deletes the log, so this comes first.
 */
final class IntegrityCheck {
    private final Path dir;
    private final List<Column> columns;
    private final RocksStore.Settings settings;
    private final Path walDir;
    private final NavigableMap<Long, Path> logs;
    private final StoreDevices devices;

    private IntegrityCheck(Path dir, List<Column> columns, RocksStore.Settings settings, StoreDevices devices)
            throws IOException {
        this.dir = dir;
        this.columns = columns;
        this.devices = devices;
        walDir = settings.walDirOr(dir);
        logs = StoreFiles.LOG.in(walDir);
        // A new wal-dir is not created yet.
        this.settings = (Files.isDirectory(walDir) ? settings : settings.withWalDir(dir)).asReadOnly();
    }

    /** @throws CorruptionException if the store is not whole */
    static Database open(Path dir, List<Column> columns, RocksStore.Settings settings, StoreDevices devices)
            throws RocksDBException, IOException {
        var integrity = new IntegrityCheck(dir, columns, settings, devices);
        Database database = integrity.replay();
        try {
            integrity.requireTablesAndBlobs(database);
            integrity.requireLog(database);
            return database;
        } catch (RocksDBException | IOException | RuntimeException e) {
            database.close();
            throw e;
        }
    }

    private Database replay() throws RocksDBException, IOException {
        if (Files.notExists(dir.resolve(StoreFiles.CURRENT))
                || StoreFiles.MANIFEST.in(dir).isEmpty()) {
            throw damaged("its file CURRENT or its MANIFEST is missing");
        }
        if (logs.isEmpty() && devices.needsLog()) {
            throw badLog("was not stopped cleanly, but its write-ahead log is missing");
        }
        try {
            return Database.open(dir, columns, settings, WalReplayMode.WHOLE);
        } catch (RocksDBException e) {
            // A power cut can garble the unsynced end of the log. Only the mark tells that from a loss.
            if (!Database.isCorruption(e) || new SyncMark(dir).sequence().isEmpty()) {
                throw e;
            }
        }
        return Database.open(dir, columns, settings, WalReplayMode.UP_TO_DAMAGE);
    }

    /** RocksDB opens most of these only when a read needs them. */
    private void requireTablesAndBlobs(Database database) throws RocksDBException, IOException {
        RocksDB db = database.db();
        for (LiveFileMetaData table : db.getLiveFilesMetaData()) {
            if (sizeOf(Path.of(dir + table.fileName())) < table.size()) {
                throw damaged(dir + table.fileName() + " is cut short");
            }
        }
        long blobBytes = 0;
        for (Path file : database.liveFiles()) {
            blobBytes += StoreFiles.BLOB.number(file).isPresent() ? sizeOf(file) : 0;
        }
        if (blobBytes < db.getAggregatedLongProperty("rocksdb.live-blob-file-size")) {
            throw damaged("one of its blob files is cut short");
        }
    }

    private long sizeOf(Path file) throws IOException {
        if (Files.notExists(file)) {
            throw damaged(file + " is missing");
        }
        return Files.size(file);
    }

    private void requireLog(Database database) throws RocksDBException, IOException {
        long recovered = database.db().getLatestSequenceNumber();
        long synced = database.mark().sequence().orElse(0);
        if (recovered < synced) {
            throw badLog("had synced %d changes, but its write-ahead log is damaged or missing after %d"
                    .formatted(synced, recovered));
        }
        long oldestNeeded = database.db().getLongProperty("rocksdb.min-log-number-to-keep");
        NavigableMap<Long, Path> live = logs.tailMap(oldestNeeded, true);
        WalSpan span = WalSpan.of(live.values(), synced);
        if (!span.isEmpty() && span.last() < recovered) {
            throw badLog("holds changes up to %d, but its write-ahead log is damaged or missing after %d"
                    .formatted(recovered, span.last()));
        }
        // RocksDB starts the next file only after it has written to this one.
        if (span.reaches(recovered) && span.startsWithEmptyFile()) {
            throw badLog("has lost all of %s, so its write-ahead log is damaged"
                    .formatted(live.firstEntry().getValue()));
        }
        // The number is that of a file, except for the first log after an open, which is made before the manifest.
        if (!live.isEmpty()
                && (!span.isEmpty() || !devices.logIsLabelled())
                && live.firstKey() > Math.max(oldestNeeded, manifestNumber(database))) {
            throw badLog("needs its write-ahead log from file %d on, but the files before %d are missing"
                    .formatted(oldestNeeded, live.firstKey()));
        }
        if (!devices.logIsLabelled() && !walDir.equals(dir) && !fitsByNumbers(span, oldestNeeded, recovered, synced)) {
            throw new WrongDeviceException(("the write-ahead log in %s does not continue the store in %s, so it is"
                            + " another store's or of another time; check the mounts, and the paths in nacre.toml")
                    .formatted(walDir, dir));
        }
    }

    /** All that can be known of a log without a label. */
    private boolean fitsByNumbers(WalSpan live, long oldestNeeded, long recovered, long synced)
            throws RocksDBException, IOException {
        if (live.isEmpty()) {
            // The open would delete the older files unread.
            for (Path file : logs.descendingMap().values()) {
                WalSpan obsolete = WalSpan.of(List.of(file), synced);
                if (!obsolete.isEmpty()) {
                    return obsolete.last() == recovered;
                }
            }
            return logs.isEmpty() || logs.lastKey() >= oldestNeeded;
        }
        try (Database tables = Database.open(dir, columns, settings.withWalDir(dir), WalReplayMode.ANY_RECORD)) {
            long flushed = tables.db().getLatestSequenceNumber();
            return live.continues(flushed) && (synced <= flushed || live.endsABatch());
        } catch (RocksDBException e) {
            // The labels were deleted. This manifest tracks log files, and the replay has found them all.
            if (String.valueOf(e.getMessage()).contains("Missing WAL")) {
                return true;
            }
            throw e;
        }
    }

    private static long manifestNumber(Database database) throws RocksDBException {
        return database.liveFiles().stream()
                .flatMap(file -> StoreFiles.MANIFEST.number(file).stream())
                .findFirst()
                .orElseThrow();
    }

    private CorruptionException badLog(String what) {
        return new CorruptionException(("the store in %s %s; check that its own log is in %s, and restore that if it is"
                        + " damaged, or else start blank and let the cluster refill the store")
                .formatted(dir, what, walDir));
    }

    private CorruptionException damaged(String what) {
        return new CorruptionException(Database.describeDamage(dir, "open", what));
    }
}
