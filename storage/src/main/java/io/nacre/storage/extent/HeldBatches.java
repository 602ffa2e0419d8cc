package io.nacre.storage.extent;

import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.Space;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each batch from the store beneath until the extents that it names are synced (rule 16). Later batches and syncs
 * wait behind it, so a crash still keeps a prefix. Reads see the held batches as if they had been written.
 */
final class HeldBatches implements KeyValueStore {
    private sealed interface Step {}

    /** {@code awaited} is the number of extent writes that must be synced first. */
    private record Write(Batch batch, long awaited) implements Step {}

    private record Sync(Runnable onDurable) implements Step {}

    /** What the held batches do to one column. A key's own change is later than every range that covers it. */
    private static final class Overlay {
        final NavigableMap<byte[], Batch.Change> keys = new TreeMap<>(Arrays::compareUnsigned);
        final Deque<Batch.DeleteRange> ranges = new ArrayDeque<>();

        boolean isEmpty() {
            return keys.isEmpty() && ranges.isEmpty();
        }
    }

    private static final int MAX_STEPS = 8192;

    private final KeyValueStore beneath;
    private final Deque<Step> steps = new ArrayDeque<>();
    private final Map<String, Overlay> overlays = new HashMap<>();
    private long awaited;
    private long synced;
    private long heldBytes;

    HeldBatches(KeyValueStore beneath) {
        this.beneath = beneath;
    }

    /** Batches from now on wait until this many extent writes are synced. */
    void await(long extentWrites) {
        awaited = extentWrites;
    }

    /** The size of the values in the held batches. */
    long heldBytes() {
        return heldBytes;
    }

    void onSynced(long extentWrites) {
        synced = extentWrites;
        while (!steps.isEmpty() && !(steps.element() instanceof Write next && next.awaited > synced)) {
            Step step = steps.remove();
            if (step instanceof Write write) {
                beneath.write(write.batch);
                write.batch.changes().forEach(this::forget);
            } else if (step instanceof Sync sync) {
                beneath.sync(sync.onDurable);
            }
        }
    }

    @Override
    public byte @Nullable [] get(Column column, byte[] key) {
        Overlay overlay = overlay(column);
        if (overlay == null) {
            return beneath.get(column, key);
        }
        Batch.Change change = overlay.keys.get(key);
        if (change != null) {
            return change instanceof Batch.Put put ? put.value().clone() : null;
        }
        return HeldCursor.covering(overlay.ranges, key) == null ? beneath.get(column, key) : null;
    }

    @Override
    public List<byte @Nullable []> getAll(Column column, List<byte[]> keys) {
        if (overlay(column) == null) {
            return beneath.getAll(column, keys);
        }
        List<byte @Nullable []> values = new ArrayList<>(keys.size());
        keys.forEach(key -> values.add(get(column, key)));
        return values;
    }

    @Override
    public Cursor scan(Column column, byte[] from, byte[] to) {
        Overlay overlay = overlay(column);
        Cursor stored = beneath.scan(column, from, to);
        return overlay == null || Arrays.compareUnsigned(from, to) >= 0
                ? stored
                : new HeldCursor(stored, overlay.keys.subMap(from, true, to, false), overlay.ranges, to);
    }

    @Override
    public void write(Batch batch) {
        if (steps.isEmpty() && awaited <= synced) {
            beneath.write(batch);
        } else {
            steps.add(new Write(batch, awaited));
            batch.changes().forEach(this::remember);
        }
    }

    @Override
    public void sync(Runnable onDurable) {
        if (steps.isEmpty()) {
            beneath.sync(onDurable);
        } else {
            steps.add(new Sync(onDurable));
        }
    }

    @Override
    public int poll() {
        return beneath.poll();
    }

    @Override
    public boolean congested() {
        return steps.size() >= MAX_STEPS || beneath.congested();
    }

    @Override
    public Space space() {
        return beneath.space();
    }

    @Override
    public void reclaim() {
        beneath.reclaim();
    }

    /** Batches that are still held are lost, as in a crash. */
    @Override
    public void close() {
        beneath.close();
    }

    private @Nullable Overlay overlay(Column column) {
        Overlay overlay = steps.isEmpty() ? null : overlays.get(column.name());
        return overlay == null || overlay.isEmpty() ? null : overlay;
    }

    private void remember(Batch.Change change) {
        heldBytes += valueBytes(change);
        Overlay overlay = overlays.computeIfAbsent(change.column().name(), name -> new Overlay());
        if (change instanceof Batch.KeyChange single) {
            overlay.keys.put(single.key(), change);
        } else if (change instanceof Batch.DeleteRange range && Arrays.compareUnsigned(range.from(), range.to()) < 0) {
            overlay.keys.subMap(range.from(), range.to()).clear();
            overlay.ranges.add(range);
        }
    }

    private static int valueBytes(Batch.Change change) {
        return change instanceof Batch.Put put ? put.value().length : 0;
    }

    private void forget(Batch.Change change) {
        heldBytes -= valueBytes(change);
        Overlay overlay = Objects.requireNonNull(overlays.get(change.column().name()));
        if (change instanceof Batch.KeyChange single) {
            overlay.keys.computeIfPresent(single.key(), (key, latest) -> isSame(latest, change) ? null : latest);
        } else if (isSame(overlay.ranges.peek(), change)) {
            overlay.ranges.remove();
        }
    }

    @SuppressWarnings("ReferenceEquality") // An equal change of a later batch must stay.
    private static boolean isSame(Batch.@Nullable Change one, Batch.Change other) {
        return one == other;
    }
}
