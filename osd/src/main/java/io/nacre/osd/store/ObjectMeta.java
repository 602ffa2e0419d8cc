package io.nacre.osd.store;

import io.nacre.merkle.Digests;
import io.nacre.protocol.object.SystemMetadata;
import io.nacre.protocol.object.Version;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** All that is known of an object without its data. {@code metadata} is the user's, and opaque here. */
@SuppressWarnings("ArrayRecordComponent")
public record ObjectMeta(Version version, long size, int crc, int chunkSize, byte[] metadata, SystemMetadata system) {
    private static final int FIXED_BYTES = Layout.VERSION_BYTES + Long.BYTES + 2 * Integer.BYTES;

    /** Set in the stored chunk size if the system's metadata follows. A record of release 0.1 encodes as it did. */
    private static final int HAS_SYSTEM = 1 << 31;

    public ObjectMeta(Version version, long size, int crc, int chunkSize, byte[] metadata) {
        this(version, size, crc, chunkSize, metadata, SystemMetadata.NONE);
    }

    public static ObjectMeta decode(byte[] value) {
        ByteBuffer in = ByteBuffer.wrap(value);
        Version version = Layout.version(in);
        long size = in.getLong();
        int crc = in.getInt();
        int chunkSize = in.getInt();
        SystemMetadata system = SystemMetadata.NONE;
        if ((chunkSize & HAS_SYSTEM) != 0) {
            system = new SystemMetadata(in.getLong(), new byte[in.getChar()]);
            in.get(system.attributes());
        }
        return new ObjectMeta(version, size, crc, chunkSize & ~HAS_SYSTEM, Layout.rest(in), system);
    }

    public byte[] encode() {
        byte[] attributes = system.attributes();
        int systemBytes = system.isEmpty() ? 0 : Long.BYTES + Character.BYTES + attributes.length;
        ByteBuffer out = Layout.put(ByteBuffer.allocate(FIXED_BYTES + systemBytes + metadata.length), version)
                .putLong(size)
                .putInt(crc)
                .putInt(system.isEmpty() ? chunkSize : chunkSize | HAS_SYSTEM);
        if (!system.isEmpty()) {
            out.putLong(system.modifiedMillis())
                    .putChar((char) attributes.length)
                    .put(attributes);
        }
        return out.put(metadata).array();
    }

    /** This record at a version that no write has, so that recovery replaces the object and trusts none of its chunks. */
    ObjectMeta distrusted() {
        return new ObjectMeta(new Version(0, version.counter()), size, crc, chunkSize, metadata, system);
    }

    public boolean isDistrusted() {
        return version.interval() == 0;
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
