package io.nacre.protocol.monitor;

import io.nacre.protocol.map.PgId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A primary's view of its placement group in one interval.
 *
 * @param waitingFor the OSDs that hold up serving or recovery
 * @param recovering the OSD that is being recovered, or {@link PgState#NO_OSD}
 * @param objectsLeft an estimate for that recovery, like {@code bytesLeft}
 * @param progress where that recovery stands, or null until it has its slots
 * @param faults damage that is known and not repaired
 * @param counting whether the totals are estimates, as after a split; the PG serves, but is not yet clean
 * @param stall what the writes of an active PG have long been waiting for, or empty
 */
public record PgReport(
        PgId pg,
        int interval,
        Phase phase,
        List<Integer> waitingFor,
        long objects,
        long bytes,
        long root,
        int treeHeight,
        int recovering,
        long objectsLeft,
        long bytesLeft,
        @Nullable RecoveryProgress progress,
        ScrubStamp scrub,
        int faults,
        boolean counting,
        String stall) {
    /** Whether the PG serves, and if not, why. */
    public enum Phase {
        /** Hearing from the members, catching them up, or waiting out old read leases. */
        PEERING,
        /** Fewer members than min-size. */
        UNDERSIZED,
        ACTIVE,
        /** Peered, and serving nothing because the pool is quiescing. */
        QUIET
    }
}
