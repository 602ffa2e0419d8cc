package io.nacre.client;

import org.jspecify.annotations.Nullable;

/** Qualifies a read. Start from {@link #WHOLE}; each change returns a copy. */
public final class ReadOptions {
    /** All of the current version. */
    public static final ReadOptions WHOLE = new ReadOptions(0, Long.MAX_VALUE, null);

    private final long offset;
    private final long length;
    private final @Nullable ObjectVersion condition;

    // Not a record, whose public constructor would rule out further options.
    private ReadOptions(long offset, long length, @Nullable ObjectVersion condition) {
        this.offset = offset;
        this.length = length;
        this.condition = condition;
    }

    /** Reads at most {@code maxLength} bytes, starting at {@code from}. What lies past the object's end is left out. */
    public ReadOptions range(long from, long maxLength) {
        if (from < 0 || maxLength < 0) {
            throw new NacreException.InvalidInput(
                    "a range's offset and length must be 0 or more, not " + from + " and " + maxLength);
        }
        return new ReadOptions(from, maxLength, condition);
    }

    /** Makes the read fail with {@link NacreException.Conflict} unless the object is at this version. */
    public ReadOptions ifVersion(ObjectVersion version) {
        return new ReadOptions(offset, length, version);
    }

    /** Where the read starts. */
    public long offset() {
        return offset;
    }

    /** The most bytes to read. */
    public long length() {
        return length;
    }

    /** The only version to read, or null for the current one. */
    public @Nullable ObjectVersion condition() {
        return condition;
    }
}
