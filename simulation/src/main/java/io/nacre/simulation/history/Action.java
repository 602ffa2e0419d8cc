package io.nacre.simulation.history;

import io.nacre.protocol.object.Version;
import org.jspecify.annotations.Nullable;

/** What a client asked of one object. A condition is a version that the same history has seen, or {@link Version#ZERO}. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface Action {
    default @Nullable Version condition() {
        return null;
    }

    /** Replaces the bytes and the metadata. Any text that stands for the metadata will do; none is "". */
    record Put(byte[] data, String metadata, @Nullable Version condition) implements Action {}

    record Append(byte[] data, @Nullable Version condition) implements Action {}

    record Write(int offset, byte[] data, @Nullable Version condition) implements Action {}

    record Truncate(int size, @Nullable Version condition) implements Action {}

    record SetMetadata(String metadata, @Nullable Version condition) implements Action {}

    record Remove(@Nullable Version condition) implements Action {}

    /** A get, a prefix's checksum, or with length 0 a stat. A listing is a read of each name too. */
    record Read(int offset, int length) implements Action {
        public static final Read WHOLE = new Read(0, Integer.MAX_VALUE);
        public static final Read STAT = new Read(0, 0);
    }
}
