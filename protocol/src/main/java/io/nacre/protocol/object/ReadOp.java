package io.nacre.protocol.object;

import org.jspecify.annotations.Nullable;

/** A question about acknowledged state. */
public sealed interface ReadOp {
    /** Answered with {@link Outcome.Found}, without data. */
    record Stat(String name) implements ReadOp {}

    /** Answered with {@link Outcome.Found}: up to {@code length} bytes, fewer only at the object's end. */
    record Get(
            String name, long offset, int length, @Nullable Version ifVersion) implements ReadOp {}

    /** Answered with {@link Outcome.Found}, without data: its CRC is that of the first {@code length} bytes. */
    record Checksum(String name, long length) implements ReadOp {}

    /** Answered with {@link Outcome.Names}: one page of the PG from an unsigned hash on. */
    record ListNames(long fromHash, String prefix) implements ReadOp {}

    /** Answered with {@link Outcome.Described} by a primary in any phase. */
    record Describe() implements ReadOp {}

    /** Starts a scrub, or asks how the one with this token is going. Admins only; answered with {@link Outcome.Scrubbed}. */
    record Scrub(long token, boolean deep, boolean repair) implements ReadOp {}
}
