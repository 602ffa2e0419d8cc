package io.nacre.fakes;

import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.Space;
import io.nacre.storage.StorageException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One process's use of a {@link MemoryDisk}. It throws on misuse that the real store would let pass. */
final class MemoryStore implements KeyValueStore {
    private record Waiter(long batches, Runnable onDurable) {}

    private final MemoryDisk disk;
    private final Consumer<Runnable> syncScheduler;
    private final Deque<Waiter> waiters = new ArrayDeque<>();
    private long written;
    private long durable;
    private boolean syncing;
    private int openCursors;
    private @Nullable String failure;

    MemoryStore(MemoryDisk disk, Consumer<Runnable> syncScheduler) {
        this.disk = disk;
        this.syncScheduler = syncScheduler;
    }

    @Override
    public byte @Nullable [] get(Column column, byte[] key) {
        requireOpen();
        byte[] value = disk.entries(column).get(key);
        return value == null ? null : value.clone();
    }

    @Override
    public List<byte @Nullable []> getAll(Column column, List<byte[]> keys) {
        requireOpen();
        List<byte @Nullable []> values = new ArrayList<>(keys.size());
        for (byte[] key : keys) {
            values.add(get(column, key));
        }
        return values;
    }

    @Override
    public Cursor scan(Column column, byte[] from, byte[] to) {
        requireOpen();
        openCursors++;
        return new MemoryCursor(disk.range(column, from, to), () -> openCursors--);
    }

    @Override
    public void write(Batch batch) {
        requireNoCursor("a write");
        if (disk.failingWrites()) {
            failure = "simulated write failure";
        }
        requireHealthy();
        if (!batch.changes().isEmpty()) {
            disk.apply(batch);
            written++;
        }
    }

    @Override
    public void sync(Runnable onDurable) {
        requireHealthy();
        waiters.add(new Waiter(written, onDurable));
    }

    @Override
    public int poll() {
        requireNoCursor("a poll");
        requireHealthy();
        startSync();
        int ran = 0;
        while (!waiters.isEmpty() && waiters.getFirst().batches <= durable && disk.usedBy(this)) {
            waiters.removeFirst().onDurable.run();
            ran++;
        }
        startSync();
        return ran;
    }

    @Override
    public boolean congested() {
        requireOpen();
        return disk.congested();
    }

    @Override
    public Space space() {
        requireOpen();
        return disk.space();
    }

    @Override
    public void reclaim() {
        requireOpen();
        disk.reclaim();
    }

    @Override
    public void close() {
        if (!disk.usedBy(this)) {
            return;
        }
        if (failure == null && !disk.failingSyncs()) {
            disk.release();
            return;
        }
        disk.crashLosingUnsynced();
        if (failure == null) {
            throw new StorageException("simulated sync failure");
        }
    }

    private void startSync() {
        if (syncing || waiters.isEmpty() || waiters.getLast().batches <= durable) {
            return;
        }
        syncing = true;
        long target = written;
        syncScheduler.accept(() -> finishSync(target));
    }

    private void finishSync(long target) {
        if (!disk.usedBy(this)) {
            return;
        }
        if (disk.failingSyncs()) {
            failure = "simulated sync failure";
            return;
        }
        disk.makeDurable((int) (target - durable));
        durable = target;
        syncing = false;
    }

    private void requireOpen() {
        if (!disk.usedBy(this)) {
            throw new StorageException("the store is closed, or its disk has crashed");
        }
    }

    private void requireHealthy() {
        requireOpen();
        if (failure != null) {
            throw new StorageException(failure);
        }
    }

    private void requireNoCursor(String action) {
        if (openCursors > 0) {
            throw new IllegalStateException("a cursor was left open across " + action);
        }
    }
}
