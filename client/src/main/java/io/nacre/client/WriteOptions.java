package io.nacre.client;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Qualifies a write. Start from {@link #NONE}.
 *
 * @param condition the only version to which the write applies, or null for any
 * @param metadata for a write that replaces the whole object: at most 4 KiB of UTF-8, counting 4 bytes more an entry
 */
public record WriteOptions(@Nullable ObjectVersion condition, Map<String, String> metadata) {
    /** No condition and no metadata. */
    public static final WriteOptions NONE = new WriteOptions(null, Map.of());

    public WriteOptions {
        metadata = Collections.unmodifiableMap(new TreeMap<>(metadata));
    }

    /** Makes the write fail with {@link NacreException.Conflict} unless the object is at this version. */
    public WriteOptions ifVersion(ObjectVersion version) {
        return new WriteOptions(version, metadata);
    }

    /** Makes the write fail with {@link NacreException.Conflict} if the object exists. */
    public WriteOptions ifAbsent() {
        return ifVersion(ObjectVersion.ABSENT);
    }

    /** Stores these entries with the object. */
    public WriteOptions withMetadata(Map<String, String> entries) {
        return new WriteOptions(condition, entries);
    }
}
