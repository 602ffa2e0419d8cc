package io.nacre.tools.store;

import io.nacre.osd.store.DamageInjector;
import io.nacre.osd.store.Layout;
import io.nacre.osd.store.OfflineStore;
import io.nacre.storage.ClaimedDirectory;
import io.nacre.storage.DataDirectory;
import io.nacre.storage.RocksStore;
import io.nacre.storage.StorageException;
import io.nacre.storage.StoreOwner;
import io.nacre.storage.extent.ExtentStore;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A stopped OSD's store. The directory's lock keeps the OSD from starting meanwhile. */
public final class StoppedOsd implements AutoCloseable {
    private static final long SYNC_POLL_NANOS = 200_000;

    private final Runnable unlock;
    private final ExtentStore store;

    private StoppedOsd(Runnable unlock, Supplier<RocksStore> opener) {
        this.unlock = unlock;
        try {
            store = opener.get().withExtents();
        } catch (RuntimeException e) {
            unlock.run();
            throw e;
        }
    }

    public static StoppedOsd open(Path dir) {
        return open(dir, null);
    }

    static StoppedOsd open(Path dir, @Nullable Path walDir) {
        DataDirectory directory = lockToRead(dir);
        try {
            return new StoppedOsd(
                    directory::close,
                    () -> RocksStore.open(
                            directory.db(), Layout.COLUMNS, settings(walDir).asReadOnly(), () -> {}));
        } catch (StorageException e) {
            throw pointingAtSalvage(e);
        }
    }

    /** The only way that is not read-only. */
    public static StoppedOsd openToDamage(Path dir, @Nullable Path walDir) {
        // A claim would make a new store of a mistyped path.
        lockToRead(dir).close();
        ClaimedDirectory directory = ClaimedDirectory.claim(
                dir, DataDirectory.Kind.OSD, Layout.FORMAT_VERSION, Layout.COLUMNS, settings(walDir), StoreOwner.ANY);
        return new StoppedOsd(directory::close, () -> directory.openStore(() -> {}));
    }

    /** The refusal of an OSD's store, with the way to its objects. */
    public static StorageException pointingAtSalvage(StorageException refusal) {
        return new StorageException(
                refusal.getMessage() + "; 'osdctl store export --salvage' reads what is left", refusal);
    }

    static DataDirectory lockToRead(Path dir) {
        return DataDirectory.openToRead(dir, DataDirectory.Kind.OSD, Layout.FORMAT_VERSION);
    }

    static RocksStore.Settings settings(@Nullable Path walDir) {
        return walDir == null ? RocksStore.Settings.OSD : RocksStore.Settings.OSD.withWalDir(walDir);
    }

    public OfflineStore contents() {
        return new OfflineStore(store);
    }

    /** Returns once the damage is durable. */
    public DamageInjector.Result damage(String pool, String name, DamageInjector.How how, long offset) {
        DamageInjector.Result result = DamageInjector.inflict(store, pool, name, how, offset);
        var durable = new AtomicBoolean();
        store.sync(() -> durable.set(true));
        for (store.poll(); !durable.get(); store.poll()) {
            LockSupport.parkNanos(SYNC_POLL_NANOS);
        }
        return result;
    }

    @Override
    public void close() {
        try {
            store.close();
        } finally {
            unlock.run();
        }
    }
}
