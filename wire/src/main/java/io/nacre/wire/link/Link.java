package io.nacre.wire.link;

import io.nacre.wire.Address;
import org.jspecify.annotations.Nullable;

/** Carries frames between processes. One thread makes every call, and none blocks. */
public interface Link {
    /** The largest frame that a trusted channel takes. */
    int maxFrameBytes();

    /** A failure shows later, in {@link Channel#ending}. */
    Channel open(Address address);

    /** The next channel that a peer opened, if any. */
    @Nullable
    Channel accept();

    /** How many packets were dropped since the last call because they belong to no channel. */
    default long takeStrays() {
        return 0;
    }

    /** Sends what was offered now, rather than after the cycle. */
    default void transmit() {}
}
