package io.nacre.storage.extent;

import io.nacre.storage.Batch;
import io.nacre.storage.Cursor;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** Walks stored entries as the {@link HeldBatches} will leave them. */
final class HeldCursor implements Cursor {
    private final Cursor stored;
    private final NavigableMap<byte[], Batch.Change> keys;
    private final Collection<Batch.DeleteRange> ranges;
    private final byte[] end;
    private Map.@Nullable Entry<byte[], Batch.Change> held;

    /** Null at the end, and also once a deleted range covers the rest. */
    private byte @Nullable [] storedKey;

    HeldCursor(
            Cursor stored, NavigableMap<byte[], Batch.Change> keys, Collection<Batch.DeleteRange> ranges, byte[] end) {
        this.stored = stored;
        this.keys = keys;
        this.ranges = ranges;
        this.end = end;
        try {
            start(keys.firstEntry());
        } catch (RuntimeException e) {
            stored.close();
            throw e;
        }
    }

    static Batch.@Nullable DeleteRange covering(Collection<Batch.DeleteRange> ranges, byte[] key) {
        for (Batch.DeleteRange range : ranges) {
            if (Arrays.compareUnsigned(range.from(), key) <= 0 && Arrays.compareUnsigned(key, range.to()) < 0) {
                return range;
            }
        }
        return null;
    }

    @Override
    public void seek(byte[] key) {
        stored.seek(key);
        start(keys.ceilingEntry(key));
    }

    @Override
    public boolean valid() {
        return held != null || storedKey != null;
    }

    @Override
    public void next() {
        if (held != null && isOnHeld()) {
            held = keys.higherEntry(held.getKey());
        } else {
            stored.next();
            skipReplaced();
        }
        skipDeletes();
    }

    @Override
    public byte[] key() {
        return held != null && isOnHeld() ? held.getKey().clone() : stored.key();
    }

    @Override
    public byte[] value() {
        return held != null && isOnHeld()
                ? ((Batch.Put) held.getValue()).value().clone()
                : stored.value();
    }

    @Override
    public void close() {
        held = null;
        storedKey = null;
        stored.close();
    }

    private boolean isOnHeld() {
        return held != null && (storedKey == null || Arrays.compareUnsigned(held.getKey(), storedKey) < 0);
    }

    private void start(Map.@Nullable Entry<byte[], Batch.Change> first) {
        held = first;
        skipReplaced();
        skipDeletes();
    }

    private void skipDeletes() {
        while (held != null && held.getValue() instanceof Batch.Delete && isOnHeld()) {
            held = keys.higherEntry(held.getKey());
        }
    }

    private void skipReplaced() {
        storedKey = null;
        while (stored.valid()) {
            byte[] key = stored.key();
            Batch.DeleteRange range = covering(ranges, key);
            if (range != null && Arrays.compareUnsigned(range.to(), end) >= 0) {
                return;
            } else if (range != null) {
                stored.seek(range.to());
            } else if (keys.containsKey(key)) {
                stored.next();
            } else {
                storedKey = key;
                return;
            }
        }
    }
}
