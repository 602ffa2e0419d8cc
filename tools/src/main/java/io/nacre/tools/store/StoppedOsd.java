package io.nacre.tools.store;

import io.nacre.osd.store.Layout;
import io.nacre.osd.store.OfflineStore;
import io.nacre.storage.DataDirectory;
import io.nacre.storage.RocksStore;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A stopped OSD's store, open read-only. The directory's lock keeps the OSD from starting meanwhile. */
public final class StoppedOsd implements AutoCloseable {
    private final DataDirectory directory;
    private final RocksStore store;

    private StoppedOsd(DataDirectory directory, RocksStore store) {
        this.directory = directory;
        this.store = store;
    }

    public static StoppedOsd open(Path dir) {
        return open(dir, null);
    }

    static StoppedOsd open(Path dir, @Nullable Path walDir) {
        DataDirectory directory = DataDirectory.openExisting(dir, DataDirectory.Kind.OSD, Layout.FORMAT_VERSION);
        try {
            RocksStore.Settings settings = RocksStore.Settings.OSD.asReadOnly();
            return new StoppedOsd(
                    directory,
                    RocksStore.open(
                            directory.db(),
                            Layout.COLUMNS,
                            walDir == null ? settings : settings.withWalDir(walDir),
                            () -> {}));
        } catch (RuntimeException e) {
            directory.close();
            throw e;
        }
    }

    public OfflineStore contents() {
        return new OfflineStore(store);
    }

    @Override
    public void close() {
        try (directory) {
            store.close();
        }
    }
}
