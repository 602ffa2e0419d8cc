package io.nacre.protocol.object;

import org.jspecify.annotations.Nullable;

/**
 * Something wrong with one copy.
 *
 * @param object null for a fault of the tree alone
 */
public record ScrubFault(@Nullable String object, int osd, Kind kind, boolean repaired) {
    /** What is wrong. */
    public enum Kind {
        /** Some of the object's bytes are unreadable, or do not match their checksum. */
        CHECKSUM,
        MISSING,
        /** The copy has another version than the others, or an object that they lack. */
        DIFFERS,
        /** A leaf is not the XOR of its objects' digests. */
        TREE
    }
}
