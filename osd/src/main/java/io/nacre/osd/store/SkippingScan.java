package io.nacre.osd.store;

import io.nacre.storage.Column;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.StorageException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Walks a pool's keys in one column, and steps over the hashes that cannot be read. A gap costs at most 128 seeks. */
final class SkippingScan {
    private final KeyValueStore kv;
    private final Column column;
    private final int pool;

    SkippingScan(KeyValueStore kv, Column column, int pool) {
        this.kv = kv;
        this.column = column;
        this.pool = pool;
    }

    /** The ids of the pools that have keys in the column, up to the first seek that fails. */
    static List<Integer> pools(KeyValueStore kv, Column column) {
        List<Integer> pools = new ArrayList<>();
        for (OptionalInt id = nextPool(kv, column, 0); id.isPresent(); id = nextPool(kv, column, id.getAsInt() + 1)) {
            pools.add(id.getAsInt());
        }
        return pools;
    }

    /** {@code entries} must not throw a {@link StorageException}, which would count as a gap. */
    void run(BiConsumer<byte[], byte[]> entries, Consumer<HashRange> gaps) {
        for (HashRange rest = new HashRange(0, -1L); rest != null; ) {
            long reached = rest.first();
            try (Cursor cursor = from(reached)) {
                for (; cursor.valid(); cursor.next()) {
                    byte[] key = cursor.key();
                    reached = ByteBuffer.wrap(key).getLong(Integer.BYTES);
                    entries.accept(key, cursor.value());
                }
                return;
            } catch (StorageException e) {
                HashRange gap = new HashRange(reached, lastUnreadable(reached));
                gaps.accept(gap);
                rest = rest.after(gap.last());
            }
        }
    }

    /** Finds the end of a gap. It doubles its step until a seek works, and then bisects. */
    long lastUnreadable(long start) {
        long bad = start;
        Long good = null;
        for (long step = 1; good == null; step <<= 1) {
            if (bad == -1L) {
                return bad;
            }
            long probe = step == 0 || Long.compareUnsigned(step, ~bad) > 0 ? -1L : bad + step;
            if (readable(probe)) {
                good = probe;
            } else {
                bad = probe;
            }
        }
        for (long above = good; above - bad != 1; ) {
            long middle = bad + ((above - bad) >>> 1);
            if (readable(middle)) {
                above = middle;
            } else {
                bad = middle;
            }
        }
        return bad;
    }

    private boolean readable(long hash) {
        try {
            from(hash).close();
            return true;
        } catch (StorageException e) {
            return false;
        }
    }

    private Cursor from(long hash) {
        return kv.scan(column, Layout.before(pool, hash), Layout.after(pool, -1L));
    }

    private static OptionalInt nextPool(KeyValueStore kv, Column column, int from) {
        try (Cursor cursor = kv.scan(column, Layout.before(from, 0), Layout.before(Integer.MAX_VALUE, 0))) {
            return cursor.valid() ? OptionalInt.of(ByteBuffer.wrap(cursor.key()).getInt()) : OptionalInt.empty();
        } catch (StorageException e) {
            return OptionalInt.empty();
        }
    }
}
