package io.nacre.osd.store;

import io.nacre.merkle.Digests;
import io.nacre.protocol.object.Version;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** All that is known of an object without its data. {@code metadata} is the user's, and opaque here. */
@SuppressWarnings("ArrayRecordComponent")
public record ObjectMeta(Version version, long size, int crc, int chunkSize, byte[] metadata) {
    private static final int FIXED_BYTES = Layout.VERSION_BYTES + Long.BYTES + 2 * Integer.BYTES;

    public static ObjectMeta decode(byte[] value) {
        ByteBuffer in = ByteBuffer.wrap(value);
        return new ObjectMeta(Layout.version(in), in.getLong(), in.getInt(), in.getInt(), Layout.rest(in));
    }

    public byte[] encode() {
        return Layout.put(ByteBuffer.allocate(FIXED_BYTES + metadata.length), version)
                .putLong(size)
                .putInt(crc)
                .putInt(chunkSize)
                .put(metadata)
                .array();
    }

    /** Whether the object fits in one chunk. It then has no manifest, and its version and CRC serve as the chunk's. */
    public boolean isSmall() {
        return size <= chunkSize;
    }

    public ChunkGrid grid() {
        return new ChunkGrid(size, chunkSize);
    }

    /** What the object contributes to its leaf; 0 for a missing one. */
    public static long digest(ObjectName name, @Nullable ObjectMeta meta) {
        return meta == null
                ? 0
                : Digests.object(name.bytes(), meta.version.interval(), meta.version.counter(), meta.size, meta.crc);
    }
}
