package io.nacre.storage.extent;

import java.nio.ByteBuffer;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Writes extents, and keeps their bytes until they are synced. */
final class ExtentWriter {
    private final ExtentDevice device;
    private final LongConsumer onSynced;

    /** By place, which is also the order of writing. */
    private final NavigableMap<Long, ByteBuffer> unsynced = new TreeMap<>();

    private long unsyncedBytes;
    private long written;
    private long syncAsked;

    /** {@code onSynced} hears how many extents are durable in all. */
    ExtentWriter(ExtentDevice device, LongConsumer onSynced) {
        this.device = device;
        this.onSynced = onSynced;
    }

    long written() {
        return written;
    }

    long unsyncedBytes() {
        return unsyncedBytes;
    }

    void write(Extent extent, ByteBuffer bytes) {
        unsynced.put(placeOf(extent), bytes);
        unsyncedBytes += bytes.remaining();
        written++;
        device.write(extent, bytes.duplicate());
    }

    @Nullable
    ByteBuffer unsynced(Extent extent) {
        ByteBuffer bytes = unsynced.get(placeOf(extent));
        return bytes == null ? null : bytes.duplicate();
    }

    /** Asks for one sync of all that was written since the last call. */
    void sync() {
        long count = written;
        if (count > syncAsked) {
            syncAsked = count;
            device.sync(() -> {
                while (unsynced.size() > written - count) {
                    unsyncedBytes -= unsynced.pollFirstEntry().getValue().remaining();
                }
                onSynced.accept(count);
            });
        }
    }

    private static long placeOf(Extent extent) {
        return (long) extent.file() << Integer.SIZE | extent.offset();
    }
}
