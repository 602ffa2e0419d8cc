package io.nacre.storage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** A store that has passed every check, with its devices locked. It is the only way to open one for writing. */
final class CheckedStore implements AutoCloseable {
    private final Path dir;
    private final List<Column> columns;
    private final RocksStore.Settings settings;
    private final StoreOwner owner;
    private final StoreDevices devices;
    private final WalReplayMode replay;
    private final Volume volume;

    private CheckedStore(
            Path dir, List<Column> columns, RocksStore.Settings settings, StoreOwner owner, StoreDevices devices)
            throws RocksDBException, IOException {
        this.dir = dir;
        this.columns = columns;
        this.settings = settings;
        this.owner = owner;
        this.devices = devices;
        replay = isNew() ? WalReplayMode.WHOLE : tryReadOnly();
        // Nothing was changed up to here.
        volume = new Volume(dir, settings);
        devices.lock();
    }

    /** Leaves a store that it refuses untouched. For one that passes, it releases the ballast if the disk is full. */
    static CheckedStore check(Path dir, List<Column> columns, RocksStore.Settings settings, StoreOwner owner) {
        try {
            StoreDevices devices = StoreDevices.check(dir, settings);
            try {
                return new CheckedStore(dir, columns, settings, owner, devices);
            } catch (RocksDBException | IOException | RuntimeException e) {
                devices.close();
                throw e;
            }
        } catch (RocksDBException | IOException e) {
            throw Database.failure(dir, "open", e);
        }
    }

    /** Call it once. Closing the store frees the devices too. */
    RocksStore open(Runnable wake) {
        RocksStore.Settings fitted = settings.withMemtable(volume.memtableBytes());
        try {
            devices.raiseGeneration(owner.name());
            Path walDir = settings.walDirOr(dir);
            if (Files.exists(dir.resolve(StoreFiles.CURRENT))
                    && StoreFiles.LOG.in(walDir).isEmpty()) {
                // RocksDB tracks its logs only if it finds one. It deletes this one as obsolete.
                Files.createFile(walDir.resolve("000001.log"));
            }
            Database database = Database.open(dir, columns, fitted, replay);
            try {
                // Recovery has flushed all that it replayed, so all of it is durable.
                database.mark().open(database.db().getLatestSequenceNumber());
                devices.markOpen();
            } catch (IOException e) {
                database.close();
                throw e;
            }
            return new RocksStore(database, new RocksStore.Writing(devices, volume, fitted, wake));
        } catch (RocksDBException | IOException e) {
            close();
            throw Database.failure(dir, "open", e);
        }
    }

    @Override
    public void close() {
        devices.close();
    }

    /** Also true after a crash in the first open. A store that lost its CURRENT file must not come back empty. */
    private boolean isNew() throws RocksDBException, IOException {
        if (Files.exists(dir.resolve(SyncMark.FILE))
                || !StoreFiles.TABLE.in(dir).isEmpty()
                || !StoreFiles.EXTENT.in(dir).isEmpty()
                || WalSpan.holdsWrites(settings.walDirOr(dir))) {
            return false;
        }
        if (Files.notExists(dir.resolve(StoreFiles.CURRENT))) {
            return !devices.needsLog();
        }
        NativeLibrary.load();
        try (var options = new Options()) {
            return RocksDB.listColumnFamilies(options, dir.toString()).size() <= columns.size();
        }
    }

    private WalReplayMode tryReadOnly() throws RocksDBException, IOException {
        Database integrity = IntegrityCheck.open(dir, columns, settings, devices);
        try (var store = new RocksStore(integrity, null)) {
            owner.check().accept(store);
            return integrity.replay();
        }
    }
}
