package io.nacre.client;

import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One version of an object, without its bytes.
 *
 * @param crc32c of all its bytes, as {@link java.util.zip.CRC32C} computes it
 * @param metadata the user's own, in key order
 * @param modified when this version was written, by its primary's clock; null if release 0.1 wrote it
 */
public record ObjectInfo(
        String name,
        long size,
        ObjectVersion version,
        int crc32c,
        Map<String, String> metadata,
        @Nullable Instant modified) {
    /** A version without a modification time. */
    public ObjectInfo(String name, long size, ObjectVersion version, int crc32c, Map<String, String> metadata) {
        this(name, size, version, crc32c, metadata, null);
    }

    /** Leaves the time out. The version determines it, and a value that was built without it still equals its source. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ObjectInfo that
                && Objects.equals(name, that.name)
                && size == that.size
                && Objects.equals(version, that.version)
                && crc32c == that.crc32c
                && Objects.equals(metadata, that.metadata);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, size, version, crc32c, metadata);
    }
}
