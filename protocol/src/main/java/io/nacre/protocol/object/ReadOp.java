package io.nacre.protocol.object;

import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A question about acknowledged state. */
public sealed interface ReadOp {
    /** Answered with {@link Outcome.Found}, without data. */
    record Stat(String name) implements ReadOp {}

    /** Answered with {@link Outcome.Found}: up to {@code length} bytes, fewer only at the object's end. */
    record Get(
            String name,
            long offset,
            int length,
            @Nullable Version ifVersion,
            @Nullable Hold hold) implements ReadOp {
        public Get(String name, long offset, int length, @Nullable Version ifVersion) {
            this(name, offset, length, ifVersion, null);
        }
    }

    /**
     * Makes a {@link Get} part of a longer read, and asks the primary to keep the version for it if bytes remain.
     *
     * @param read a number that the client uses for this read alone
     * @param resumes whether {@code ifVersion} is what an earlier request of the read found. Only then may the answer
     *     come from a version that is no longer current.
     */
    record Hold(long read, boolean resumes) {
        /** A hold ends when no request has used it for this long. */
        public static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(60);
    }

    /** Ends a {@link Hold}. Answered with {@link Outcome.Released}. */
    record Release(long read, Version version) implements ReadOp {}

    /** Answered with {@link Outcome.Found}, without data: its CRC is that of the first {@code length} bytes. */
    record Checksum(String name, long length) implements ReadOp {}

    /** Answered with {@link Outcome.Names}: one page of the PG from an unsigned hash on. */
    record ListNames(long fromHash, String prefix) implements ReadOp {}

    /** Answered with {@link Outcome.Described} by a primary in any phase. */
    record Describe() implements ReadOp {}

    /** Starts a scrub, or asks how the one with this token is going. Admins only; answered with {@link Outcome.Scrubbed}. */
    record Scrub(long token, boolean deep, boolean repair) implements ReadOp {}
}
