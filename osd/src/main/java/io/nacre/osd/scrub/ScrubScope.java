package io.nacre.osd.scrub;

import io.nacre.osd.peer.ScrubReply;
import io.nacre.osd.store.HashRange;
import org.jspecify.annotations.Nullable;

/**
 * What a job checks.
 *
 * @param range the hashes to survey and compare, or null to look at the named chunk alone
 * @param chunk a chunk that is known to be bad
 */
record ScrubScope(@Nullable HashRange range, boolean deep, Repair repair, ScrubReply.@Nullable BadChunk chunk) {
    /** How far a job may go. */
    enum Repair {
        NONE,
        /** Resets a drifted leaf only if another member's adds up: otherwise the drift may be a lost object's trace. */
        PROVEN,
        /** Also resets a leaf that has drifted on every member. Only an operator asks for this. */
        ALL
    }
}
