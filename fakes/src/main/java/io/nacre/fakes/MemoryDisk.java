package io.nacre.fakes;

import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.Space;
import io.nacre.storage.StorageException;
import io.nacre.storage.extent.ExtentDevice;
import io.nacre.storage.extent.ExtentStore;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A simulated disk, which outlives the processes that open it. It keeps one copy of the data, and an undo log of the
 * batches that no sync has covered yet.
 */
public final class MemoryDisk {
    @SuppressWarnings("ArrayRecordComponent")
    private record Undo(Column column, byte[] key, byte @Nullable [] before) {}

    private final Map<String, NavigableMap<byte[], byte[]>> columns = new HashMap<>();
    private final Deque<List<Undo>> unsynced = new ArrayDeque<>();
    private final MemoryExtents extents = new MemoryExtents();
    private @Nullable MemoryStore user;
    private boolean failingWrites;
    private boolean failingSyncs;
    private boolean congested;
    private long capacityBytes = Space.UNLIMITED;
    private long liveBytes;
    private long deadBytes;

    /**
     * Opens the disk for one process. Each sync hands the scheduler a task, and completes when that is run; the store's
     * next poll then runs the callbacks. A task that is run after a crash does nothing.
     */
    public KeyValueStore open(Consumer<Runnable> syncScheduler) {
        if (user != null) {
            throw new StorageException("the disk is already open; close its store or crash it first");
        }
        user = new MemoryStore(this, syncScheduler);
        return user;
    }

    /** The same with extents, whose reads, syncs and frees the scheduler gets too. */
    public ExtentStore openWithExtents(Consumer<Runnable> scheduler) {
        return ExtentStore.open(open(scheduler), device(scheduler));
    }

    /** For a checker, on a copy. */
    public ExtentStore openToRead() {
        return ExtentStore.toRead(open(Runnable::run), device(Runnable::run));
    }

    public MemoryExtents extents() {
        return extents;
    }

    /** Cuts the power: keeps the synced batches and a random prefix of the rest, and tears unsynced extents. Returns how many batches it dropped. */
    public int crash(RandomGenerator random) {
        extents.crash(random);
        return crashDropping(random.nextInt(unsynced.size() + 1));
    }

    /** The worst crash: only the synced batches stay. Returns how many batches it dropped. */
    public int crashLosingUnsynced() {
        extents.crash(null);
        return crashDropping(unsynced.size());
    }

    /** Replaces the disk by a blank, healthy one. */
    public void wipe() {
        release();
        columns.clear();
        extents.wipe();
        liveBytes = 0;
        deadBytes = 0;
        failingWrites = false;
        failingSyncs = false;
        congested = false;
    }

    /** While set, a write fails, applies nothing, and poisons its store. */
    public void failWrites(boolean failing) {
        failingWrites = failing;
    }

    /** While set, a sync fails at its completion, and poisons its store. */
    public void failSyncs(boolean failing) {
        failingSyncs = failing;
    }

    public void congest(boolean congested) {
        this.congested = congested;
    }

    /** Changes only what {@link #space} reports: like a configured capacity, it fails no write. */
    public void setCapacity(long bytes) {
        capacityBytes = bytes;
    }

    /** As in the real store, what was deleted or overwritten counts until it is reclaimed. */
    public Space space() {
        return Space.of(capacityBytes, capacityBytes - liveBytes - deadBytes - extents.bytes());
    }

    public void reclaim() {
        deadBytes = 0;
    }

    public int unsyncedBatches() {
        return unsynced.size();
    }

    /** The value that any crash would leave, at the least. */
    public byte @Nullable [] durableValue(Column column, byte[] key) {
        for (List<Undo> batch : unsynced) {
            for (Undo undo : batch) {
                if (undo.column.equals(column) && Arrays.equals(undo.key, key)) {
                    return undo.before;
                }
            }
        }
        return entries(column).get(key);
    }

    /** A new disk with this one's synced state, for a checker to open. It shares the arrays and copies the maps. */
    public MemoryDisk durableCopy() {
        MemoryDisk copy = copy();
        unsynced.descendingIterator().forEachRemaining(copy::revert);
        return copy;
    }

    /** What copying the files one by one may give: this disk's records, and the extents of another instant. */
    public MemoryDisk withExtentsOf(MemoryDisk otherInstant) {
        MemoryDisk torn = copy();
        torn.extents.copyFrom(otherInstant.extents, false);
        return torn;
    }

    /** Like {@link #durableCopy}, unsynced batches included. */
    public MemoryDisk copy() {
        var copy = new MemoryDisk();
        copy.extents.copyFrom(extents, true);
        copy.liveBytes = liveBytes;
        columns.forEach((name, entries) -> copy.columns.put(name, new TreeMap<>(entries)));
        return copy;
    }

    /** A live, read-only view of a column, unsynced writes included. Do not alter its arrays. */
    public NavigableMap<byte[], byte[]> contents(Column column) {
        return Collections.unmodifiableNavigableMap(entries(column));
    }

    /** Bit rot: alters or, given null, drops an entry behind the process's back. */
    public void damage(Column column, byte[] key, byte @Nullable [] value) {
        set(column, key.clone(), value == null ? null : value.clone());
    }

    NavigableMap<byte[], byte[]> entries(Column column) {
        return columns.computeIfAbsent(column.name(), name -> new TreeMap<>(Arrays::compareUnsigned));
    }

    void apply(Batch batch) {
        batch.requireNoLargeValues();
        List<Undo> undos = new ArrayList<>();
        for (Batch.Change change : batch.changes()) {
            if (change instanceof Batch.Put put) {
                undos.add(set(put.column(), put.key().clone(), put.value().clone()));
            } else if (change instanceof Batch.Delete delete) {
                undos.add(set(delete.column(), delete.key().clone(), null));
            } else if (change instanceof Batch.DeleteRange range) {
                for (byte[] key : List.copyOf(
                        range(range.column(), range.from(), range.to()).keySet())) {
                    undos.add(set(range.column(), key, null));
                }
            }
        }
        unsynced.add(undos);
    }

    NavigableMap<byte[], byte[]> range(Column column, byte[] from, byte[] to) {
        return entries(column).subMap(from, true, Arrays.compareUnsigned(from, to) < 0 ? to : from, false);
    }

    void makeDurable(int oldestBatches) {
        for (int i = 0; i < oldestBatches; i++) {
            unsynced.removeFirst();
        }
    }

    /** Cuts the store off. Whatever is on the disk now stays. */
    void release() {
        unsynced.clear();
        user = null;
    }

    boolean usedBy(MemoryStore store) {
        return store.equals(user);
    }

    boolean failingWrites() {
        return failingWrites;
    }

    boolean failingSyncs() {
        return failingSyncs;
    }

    boolean congested() {
        return congested;
    }

    private ExtentDevice device(Consumer<Runnable> scheduler) {
        return extents.open(this, Objects.requireNonNull(user), scheduler);
    }

    private int crashDropping(int batches) {
        for (int i = 0; i < batches; i++) {
            revert(unsynced.removeLast());
        }
        release();
        return batches;
    }

    private void revert(List<Undo> batch) {
        for (int i = batch.size() - 1; i >= 0; i--) {
            Undo undo = batch.get(i);
            set(undo.column, undo.key, undo.before);
        }
    }

    private Undo set(Column column, byte[] key, byte @Nullable [] value) {
        var entries = entries(column);
        byte[] before = value == null ? entries.remove(key) : entries.put(key, value);
        long freed = before == null ? 0 : key.length + before.length;
        liveBytes += (value == null ? 0 : key.length + value.length) - freed;
        deadBytes += freed;
        return new Undo(column, key, before);
    }
}
