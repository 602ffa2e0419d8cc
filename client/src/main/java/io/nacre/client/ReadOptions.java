package io.nacre.client;

import org.jspecify.annotations.Nullable;

/**
 * Qualifies a read. Start from {@link #WHOLE}. The part of a range that lies past the object's end is left out.
 *
 * @param condition the only version to read, or null for the current one
 */
public record ReadOptions(
        long offset, long length, @Nullable ObjectVersion condition) {
    /** All of the current version. */
    public static final ReadOptions WHOLE = new ReadOptions(0, Long.MAX_VALUE, null);

    public ReadOptions {
        if (offset < 0 || length < 0) {
            throw new NacreException.InvalidInput(
                    "a range's offset and length must be 0 or more, not " + offset + " and " + length);
        }
    }

    /** Reads at most {@code maxLength} bytes, starting at {@code from}. */
    public ReadOptions range(long from, long maxLength) {
        return new ReadOptions(from, maxLength, condition);
    }

    /** Makes the read fail with {@link NacreException.Conflict} unless the object is at this version. */
    public ReadOptions ifVersion(ObjectVersion version) {
        return new ReadOptions(offset, length, version);
    }
}
