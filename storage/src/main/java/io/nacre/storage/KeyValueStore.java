package io.nacre.storage;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An ordered store for one thread. A write is visible at once and durable only after a sync; a crash keeps a prefix
 * of the batches written. Every method may throw {@link StorageException}, and after a failed write or sync every
 * later write, sync and poll does.
 */
public interface KeyValueStore extends AutoCloseable {
    byte @Nullable [] get(Column column, byte[] key);

    /** The values in the order of the keys, with null for a missing one. */
    List<byte @Nullable []> getAll(Column column, List<byte[]> keys);

    /**
     * The values as they are now, with null for one that is missing or unreadable. If some lie in extents, a later {@link
     * #poll} delivers them, and otherwise this call does. The caller bounds how many it waits for, and alters none.
     */
    default void fetch(Column column, List<byte[]> keys, Consumer<List<@Nullable ByteBuffer>> done) {
        List<@Nullable ByteBuffer> values = new ArrayList<>(keys.size());
        for (byte[] key : keys) {
            try {
                byte[] value = get(column, key);
                values.add(value == null ? null : ByteBuffer.wrap(value));
            } catch (CorruptionException e) {
                values.add(null);
            }
        }
        done.accept(values);
    }

    /** A cursor over [from, to), on the first entry. */
    Cursor scan(Column column, byte[] from, byte[] to);

    void write(Batch batch);

    /**
     * Never blocks. A later {@link #poll} runs the callback once all earlier writes are durable. Callbacks run in the
     * order in which they were asked for, and the protocol relies on that.
     */
    void sync(Runnable onDurable);

    /** Starts one sync for all the callbacks that wait, runs those that are due in order, and returns their number. */
    int poll();

    /** Whether the store is behind on its own maintenance, so that new work should wait rather than stall the thread. */
    boolean congested();

    /** Cheap enough to ask before each write. Deleted data may count as used until it is {@link #reclaim reclaimed}. */
    Space space();

    /** Never blocks. Has deleted data cleared away soon, whatever that costs. Repeat it while space is short. */
    void reclaim();

    @Override
    void close();
}
