package io.nacre.client;

import java.time.Instant;
import java.util.Map;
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
}
