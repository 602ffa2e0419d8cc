package io.nacre.storage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A daemon's directory and its other devices: checked, locked, of the current format, and ready to be written to. */
public final class ClaimedDirectory implements AutoCloseable {
    private final DataDirectory directory;
    private final CheckedStore store;

    private ClaimedDirectory(DataDirectory directory, CheckedStore store) {
        this.directory = directory;
        this.store = store;
    }

    /**
     * Makes a missing or empty directory a new store, and upgrades one of an older version. Whatever it refuses stays
     * as it was.
     *
     * @throws DataDirectoryException if a directory is in use, or is not of this kind and a known version
     * @throws WrongDeviceException if the directories do not belong together
     * @throws CorruptionException if the store is damaged, or lacks writes that it had synced
     */
    public static ClaimedDirectory claim(
            Path dir,
            DataDirectory.Kind kind,
            int version,
            List<Column> columns,
            RocksStore.Settings settings,
            StoreOwner owner) {
        if (!DataDirectory.holdsData(dir, kind, version)) {
            try {
                // It may be a mount point without its disk, which must stay empty.
                StoreDevices.check(dir.resolve(DataDirectory.DB), settings).close();
            } catch (IOException e) {
                throw Database.failure(dir, "open", e);
            }
        }
        DataDirectory directory = DataDirectory.openOrCreate(dir, kind, version);
        CheckedStore store = null;
        try {
            store = CheckedStore.check(directory.db(), columns, settings, owner);
            // Before the labels, which an older release would not keep up to date.
            directory.upgrade();
            return new ClaimedDirectory(directory, store);
        } catch (RuntimeException e) {
            if (store != null) {
                store.close();
            }
            directory.close();
            throw e;
        }
    }

    public Path root() {
        return directory.root();
    }

    /** Where the Aeron driver's files belong. Its user creates it, and may delete what it finds there. */
    public Path scratch() {
        return directory.root().resolve("scratch");
    }

    /** Call it once, and close the store before this. {@code wake} is as for {@link RocksStore#open}. */
    public RocksStore openStore(Runnable wake) {
        return store.open(wake);
    }

    @Override
    public void close() {
        try (directory) {
            store.close();
        }
    }
}
