package io.nacre.storage;

import io.nacre.storage.extent.ExtentStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.FlushOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** The real store: one RocksDB, with a column family for each column. */
public final class RocksStore implements KeyValueStore {
    /**
     * How much memory a store may use, and how it is opened.
     *
     * @param cacheBytes the block cache, which also holds indexes and filters
     * @param memtableBytes one memtable of a bulk column; other columns get half, and the WAL is flushed at twice this
     * @param walDir where the WAL lives, if not with the data
     * @param capacityBytes the size to report in place of the disk's, or {@link Space#UNLIMITED}
     */
    public record Settings(
            long cacheBytes, long memtableBytes, @Nullable Path walDir, long capacityBytes, boolean readOnly) {
        public static final Settings MONITOR = new Settings(8 << 20, 4 << 20, null, false);
        public static final Settings OSD = new Settings(96 << 20, 32 << 20, null, false);

        public Settings {
            if (cacheBytes < 1 << 20 || memtableBytes < 1 << 17) {
                throw new IllegalArgumentException(
                        "need at least 1 MiB of cache and 128 KiB of memtable, not %d and %d bytes"
                                .formatted(cacheBytes, memtableBytes));
            }
        }

        public Settings(long cacheBytes, long memtableBytes, @Nullable Path walDir, boolean readOnly) {
            this(cacheBytes, memtableBytes, walDir, Space.UNLIMITED, readOnly);
        }

        public Settings withCapacity(long bytes) {
            return new Settings(cacheBytes, memtableBytes, walDir, bytes, readOnly);
        }

        Settings withMemtable(long bytes) {
            return new Settings(cacheBytes, bytes, walDir, capacityBytes, readOnly);
        }

        public Settings withWalDir(Path dir) {
            return new Settings(cacheBytes, memtableBytes, dir, capacityBytes, readOnly);
        }

        Path walDirOr(Path dataDir) {
            return Objects.requireNonNullElse(walDir, dataDir);
        }

        public Settings asReadOnly() {
            return new Settings(cacheBytes, memtableBytes, walDir, capacityBytes, true);
        }
    }

    /** Totals since the store was opened. {@code waitingSyncs} are those asked for and not yet done. */
    public record Totals(long batches, long bytes, long syncs, int waitingSyncs) {}

    /** What a store has only if it is not read-only. */
    record Writing(StoreDevices devices, Volume volume, Settings settings, Runnable wake) {}

    private record Waiter(long batches, Runnable onDurable) {}

    private final Database database;
    private final RocksDB db;
    private final WriteOptions writeOptions = new WriteOptions();
    private final BatchEncoder encoder;
    private final @Nullable StoreDevices devices;
    private final @Nullable CongestionDetector congestion;
    private final @Nullable WalSyncer syncer;
    private final @Nullable StoreMaintenance maintenance;
    private final @Nullable SpaceGauge gauge;
    private final Deque<Waiter> waiters = new ArrayDeque<>();
    private final List<RocksCursor> cursors = new ArrayList<>();
    private final PendingWrites pending = new PendingWrites();
    private final CallTimer callerTimer = new CallTimer();
    private final CallTimer syncTimer = new CallTimer();
    private final CallTimer maintenanceTimer = new CallTimer();
    private final Runnable wake;
    private volatile @Nullable ExtentFiles extents;
    private long written;
    private long writtenBytes;
    private long syncs;
    private @Nullable StorageException writeFailure;
    private boolean closed;

    RocksStore(Database database, @Nullable Writing writing) {
        this.database = database;
        db = database.db();
        var deletions = new DeletionTally(database);
        encoder = new BatchEncoder(database, deletions);
        devices = writing == null ? null : writing.devices;
        wake = writing == null ? () -> {} : writing.wake;
        congestion = writing == null
                ? null
                : new CongestionDetector(database, writing.settings.memtableBytes(), callerTimer);
        syncer = writing == null ? null : new WalSyncer(database, syncTimer, writing.wake);
        maintenance =
                writing == null ? null : new StoreMaintenance(database, writing.volume, deletions, maintenanceTimer);
        gauge = writing == null
                ? null
                : new SpaceGauge(database, writing.volume, writing.settings.capacityBytes(), callerTimer);
    }

    /**
     * Opens the store in {@code dir}, and creates it unless read-only. Another thread calls {@code wake} whenever
     * {@link #poll} has something to do.
     *
     * @throws CorruptionException if the store is damaged, or lacks writes that it had synced
     * @throws WrongDeviceException if the WAL's directory is missing, or does not belong with the store
     */
    public static RocksStore open(Path dir, List<Column> columns, Settings settings, Runnable wake) {
        if (!settings.readOnly()) {
            return CheckedStore.check(dir, columns, settings, StoreOwner.ANY).open(wake);
        }
        try (StoreDevices devices = StoreDevices.check(dir, settings)) {
            return new RocksStore(IntegrityCheck.open(dir, columns, settings, devices), null);
        } catch (RocksDBException | IOException e) {
            throw Database.failure(dir, "open", e);
        }
    }

    /**
     * This store with the extent files of its directory, for which it needs the column of {@link ExtentRecords}. Use and
     * close only the result, which closes this too; so does a failure. Space, totals and stalls include the extents.
     */
    public ExtentStore withExtents() {
        if (gauge == null) {
            return ExtentStore.toRead(this, ExtentFiles.toRead(database.dir()));
        }
        ExtentFiles files = ExtentFiles.open(database.dir(), wake);
        try {
            ExtentStore store = ExtentStore.open(this, files);
            gauge.include(store::extentBytes);
            extents = files;
            return store;
        } catch (RuntimeException e) {
            try (files) {
                close();
            }
            throw e;
        }
    }

    /** Loads RocksDB's native library ahead of {@link #open}. Any thread may call it. */
    public static void preload() {
        NativeLibrary.load();
    }

    @Override
    public byte @Nullable [] get(Column column, byte[] key) {
        ColumnFamilyHandle handle = handle(column);
        Batch.Change waiting = pending.find(column, key);
        if (waiting != null) {
            return waiting instanceof Batch.Put put ? put.value().clone() : null;
        }
        callerTimer.begin("read", database.dir());
        try {
            return db.get(handle, key);
        } catch (RocksDBException e) {
            throw database.failure("read", e);
        } finally {
            callerTimer.end();
        }
    }

    @Override
    public List<byte @Nullable []> getAll(Column column, List<byte[]> keys) {
        ColumnFamilyHandle handle = settled(column);
        callerTimer.begin("read", database.dir());
        try {
            if (keys.isEmpty()) {
                return List.of();
            }
            List<byte @Nullable []> values = db.multiGetAsList(Collections.nCopies(keys.size(), handle), keys);
            for (int i = 0; i < values.size(); i++) {
                // A multi-get gives null for a key that it failed to read, too. Only a plain get tells the two apart.
                if (values.get(i) == null) {
                    values.set(i, db.get(handle, keys.get(i)));
                }
            }
            return values;
        } catch (RocksDBException e) {
            throw database.failure("read", e);
        } finally {
            callerTimer.end();
        }
    }

    @Override
    public Cursor scan(Column column, byte[] from, byte[] to) {
        var cursor = new RocksCursor(database, settled(column), from, to, callerTimer, cursors::remove);
        cursors.add(cursor);
        try {
            cursor.seek(from);
            return cursor;
        } catch (StorageException e) {
            cursor.close();
            throw e;
        }
    }

    @Override
    public void write(Batch batch) {
        requireWritable();
        batch.requireNoLargeValues();
        if (batch.changes().isEmpty()) {
            return;
        }
        written++;
        if (!pending.add(batch)) {
            apply(pending.drain());
            apply(batch.changes());
        } else if (pending.isFull()) {
            apply(pending.drain());
        }
    }

    @Override
    public void sync(Runnable onDurable) {
        requireWritable();
        syncs++;
        waiters.add(new Waiter(written, onDurable));
    }

    @Override
    public int poll() {
        requireHealthy();
        apply(pending.drain());
        if (syncer == null || waiters.isEmpty()) {
            return 0;
        }
        // First, so that the disk works while the callbacks run.
        syncer.request(waiters.getLast().batches);
        long durable = syncer.durable();
        int ran = 0;
        while (!waiters.isEmpty() && waiters.getFirst().batches <= durable) {
            waiters.removeFirst().onDurable.run();
            ran++;
        }
        if (!waiters.isEmpty()) {
            apply(pending.drain());
            syncer.request(waiters.getLast().batches);
        }
        return ran;
    }

    @Override
    public boolean congested() {
        requireOpen();
        return congestion != null && congestion.congested();
    }

    @Override
    public Space space() {
        requireOpen();
        return gauge == null ? new Space(0, 0) : gauge.space();
    }

    @Override
    public void reclaim() {
        requireOpen();
        if (maintenance != null) {
            apply(pending.drain());
            maintenance.reclaim();
        }
    }

    /**
     * The oldest call that has not returned, so a write that waits behind a stuck sync shows as that sync. Compactions
     * and the ballast are left out, since they take long on a sound disk. Any thread may ask, and it never blocks.
     */
    public Optional<PendingCall> stall() {
        long nowNs = System.nanoTime();
        return Stream.concat(
                        Stream.of(syncTimer, callerTimer, maintenanceTimer)
                                .flatMap(timer -> timer.stall(nowNs).stream()),
                        Stream.ofNullable(extents).flatMap(files -> files.stalls(nowNs)))
                .max(Comparator.comparingLong(PendingCall::nanos));
    }

    public Totals totals() {
        ExtentFiles files = extents;
        return new Totals(written, writtenBytes + (files == null ? 0 : files.writtenBytes()), syncs, waiters.size());
    }

    /** Makes every write durable, and empties the WAL so that the next open is quick. Waiting callbacks do not run. */
    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        waiters.clear();
        List.copyOf(cursors).forEach(RocksCursor::close);
        try (devices;
                database;
                writeOptions;
                var flush = new FlushOptions().setWaitForFlush(true).setAllowWriteStall(true)) {
            if (syncer != null && maintenance != null && devices != null) {
                maintenance.stop();
                syncer.stop();
                if (writeFailure == null && syncer.failure() == null) {
                    apply(pending.drain());
                    database.syncWal(callerTimer);
                    callerTimer.begin("flush to", database.dir());
                    db.flush(flush, database.handles());
                    database.mark().force();
                    devices.markClean();
                }
            }
        } catch (RocksDBException | IOException e) {
            throw database.failure("close", e);
        } finally {
            callerTimer.end();
        }
    }

    private void apply(List<Batch.Change> changes) {
        if (changes.isEmpty()) {
            return;
        }
        CongestionDetector backlog = Objects.requireNonNull(congestion);
        try (WriteBatch encoded = encoder.encode(changes)) {
            // A write touches only the WAL, unless RocksDB holds it back for flushes and compactions.
            callerTimer.begin("write to", backlog.wasCongested() ? database.dir() : database.walDir());
            db.write(writeOptions, encoded);
            long bytes = encoded.getDataSize();
            writtenBytes += bytes;
            backlog.wrote(bytes);
            Objects.requireNonNull(gauge).wrote(bytes);
        } catch (RocksDBException e) {
            // Never a CorruptionException, which would tell the caller that it may carry on.
            writeFailure = new StorageException(database.describe("write to", e), e);
            throw writeFailure;
        } finally {
            callerTimer.end();
        }
    }

    /** The column, once RocksDB has all that was written to it. */
    private ColumnFamilyHandle settled(Column column) {
        ColumnFamilyHandle handle = handle(column);
        if (pending.touches(column)) {
            apply(pending.drain());
        }
        return handle;
    }

    private ColumnFamilyHandle handle(Column column) {
        requireOpen();
        return database.family(column).handle();
    }

    // A closed handle would crash the JVM instead of throwing.
    private void requireOpen() {
        if (closed) {
            throw new StorageException("the store is closed");
        }
    }

    private void requireHealthy() {
        requireOpen();
        StorageException failure = writeFailure != null || syncer == null ? writeFailure : syncer.failure();
        if (failure != null) {
            throw new StorageException(String.valueOf(failure.getMessage()), failure);
        }
    }

    private void requireWritable() {
        requireHealthy();
        if (syncer == null) {
            throw new StorageException("the store was opened read-only");
        }
    }
}
