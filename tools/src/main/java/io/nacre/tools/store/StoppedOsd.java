package io.nacre.tools.store;

import io.nacre.osd.store.Damage;
import io.nacre.osd.store.Layout;
import io.nacre.osd.store.OfflineStore;
import io.nacre.storage.DataDirectory;
import io.nacre.storage.RocksStore;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A stopped OSD's store. The directory's lock keeps the OSD from starting meanwhile. */
public final class StoppedOsd implements AutoCloseable {
    private static final long SYNC_POLL_NANOS = 200_000;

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
        return open(dir, walDir, RocksStore.Settings.OSD.asReadOnly());
    }

    /** The only way that is not read-only. */
    public static StoppedOsd openToDamage(Path dir, @Nullable Path walDir) {
        return open(dir, walDir, RocksStore.Settings.OSD);
    }

    private static StoppedOsd open(Path dir, @Nullable Path walDir, RocksStore.Settings settings) {
        DataDirectory directory = DataDirectory.openExisting(dir, DataDirectory.Kind.OSD, Layout.FORMAT_VERSION);
        try {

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

    /** Returns once the damage is durable. */
    public Damage.Result damage(String pool, String name, Damage.How how, long offset) {
        directory.upgrade();
        Damage.Result result = Damage.inflict(store, pool, name, how, offset);
        store.sync(() -> {});
        while (store.poll() == 0) {
            LockSupport.parkNanos(SYNC_POLL_NANOS);
        }
        return result;
    }

    @Override
    public void close() {
        try (directory) {
            store.close();
        }
    }
}
