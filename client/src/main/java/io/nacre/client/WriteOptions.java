package io.nacre.client;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Qualifies a write. Start from {@link #NONE}; each change returns a copy. */
public final class WriteOptions {
    /** No condition and no metadata. */
    public static final WriteOptions NONE = new WriteOptions(null, Map.of());

    private final @Nullable ObjectVersion condition;
    private final Map<String, String> metadata;

    // Not a record, whose public constructor would rule out further options.
    private WriteOptions(@Nullable ObjectVersion condition, Map<String, String> metadata) {
        this.condition = condition;
        this.metadata = metadata;
    }

    /** Makes the write fail with {@link NacreException.Conflict} unless the object is at this version. */
    public WriteOptions ifVersion(ObjectVersion version) {
        return new WriteOptions(version, metadata);
    }

    /** Makes the write fail with {@link NacreException.Conflict} if the object exists. */
    public WriteOptions ifAbsent() {
        return ifVersion(ObjectVersion.ABSENT);
    }

    /** For a write that replaces the whole object: at most 4 KiB of UTF-8, counting 4 bytes more an entry. */
    public WriteOptions withMetadata(Map<String, String> entries) {
        return new WriteOptions(condition, Collections.unmodifiableMap(new TreeMap<>(entries)));
    }

    /** The only version to which the write applies, or null for any. */
    public @Nullable ObjectVersion condition() {
        return condition;
    }

    /** The entries to store with the object. */
    public Map<String, String> metadata() {
        return metadata;
    }
}
