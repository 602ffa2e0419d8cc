package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.wire.Payload;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Chunks that are being read off the OSD's thread. They are those that were stored when the fetch began, whatever is
 * written meanwhile. The PG gets a turn when they have come.
 */
public final class ChunkFetch {
    /** A stored chunk. {@code stamp} is null for a small object's. */
    public record Wanted(ObjectName name, @Nullable Version stamp, int index, int crc) {
        public static Wanted small(ObjectName name, ObjectMeta meta) {
            return new Wanted(name, null, 0, meta.crc());
        }

        public static Wanted listed(ObjectName name, Manifest manifest, int index) {
            return new Wanted(name, manifest.stamp(index), index, manifest.crc(index));
        }
    }

    private final List<Wanted> wanted;
    private @Nullable List<@Nullable ByteBuffer> values;

    ChunkFetch(List<Wanted> wanted) {
        this.wanted = wanted;
    }

    public List<Wanted> wanted() {
        return wanted;
    }

    public boolean isDone() {
        return values != null;
    }

    /** The bytes of the chunk at this position of {@link #wanted}, checked against its CRC. */
    @SuppressWarnings("ByteBufferBackingArray") // The store gives slices of arrays.
    public Payload data(int position) throws DamageException {
        Wanted chunk = wanted.get(position);
        ByteBuffer value =
                Objects.requireNonNull(values, "the fetch is not done").get(position);
        if (value == null) {
            throw new DamageException(chunk.name, chunk.index, "chunk " + chunk.index + " is missing or unreadable");
        }
        Payload data = Payload.of(value.array(), value.arrayOffset() + value.position(), value.remaining());
        if (data.crc32c() != chunk.crc) {
            throw new DamageException(chunk.name, chunk.index, "chunk " + chunk.index + " does not match its checksum");
        }
        return data;
    }

    void complete(List<@Nullable ByteBuffer> read) {
        values = read;
    }
}
