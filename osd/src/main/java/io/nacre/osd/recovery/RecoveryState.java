package io.nacre.osd.recovery;

import io.nacre.osd.peer.FollowerMessage;

/**
 * Where the primary's side of a recovery stands. {@link Recovery} makes every transition.
 *
 * <pre>
 * Querying -&gt; Queued -&gt; Reserving -&gt; Comparing -&gt; ShippingLog -&gt; Sealing -&gt; Sealed
 *                                    |   ^                      |
 *                                    v   |                      | the roots differ after all
 *                             Searching, Resting &lt;--------------+
 * </pre>
 *
 * A copy whose root equals the primary's needs no slot, and skips Queued and Reserving. Log recovery and a full scan
 * begin with Searching.
 */
sealed interface RecoveryState {
    boolean mayFollow(RecoveryState previous);

    /** The recovery has begun, so the target gets every repop. */
    sealed interface Streaming extends RecoveryState {
        RecoveryPlan plan();
    }

    /** Waits for the target to describe its copy. */
    record Querying() implements RecoveryState {
        @Override
        public boolean mayFollow(RecoveryState previous) {
            return false;
        }
    }

    /** Waits for one of this OSD's slots. */
    record Queued(FollowerMessage.Info target) implements RecoveryState {
        @Override
        public boolean mayFollow(RecoveryState previous) {
            return previous instanceof Querying;
        }
    }

    /** Waits for one of the target's slots. */
    record Reserving(FollowerMessage.Info target) implements RecoveryState {
        @Override
        public boolean mayFollow(RecoveryState previous) {
            return previous instanceof Queued;
        }
    }

    /** Waits to hear whether the roots are equal. */
    record Comparing(RecoveryPlan plan, RecoveryPass.Next ifUnequal) implements Streaming {
        @Override
        public boolean mayFollow(RecoveryState previous) {
            return previous instanceof Querying
                    || previous instanceof Reserving
                    || previous instanceof Searching
                    || previous instanceof Resting;
        }
    }

    /** Finds what differs, and pushes it. */
    record Searching(RecoveryPlan plan, RecoveryPass pass) implements Streaming {
        @Override
        public boolean mayFollow(RecoveryState previous) {
            return previous instanceof Querying
                    || previous instanceof Reserving
                    || previous instanceof Comparing
                    || previous instanceof Sealing;
        }
    }

    /** Pauses after a pass that mended nothing, as when the primary's own damage awaits repair. */
    record Resting(RecoveryPlan plan, long since) implements Streaming {
        @Override
        public boolean mayFollow(RecoveryState previous) {
            return previous instanceof Comparing;
        }
    }

    /** The objects are equal, and the log follows. */
    record ShippingLog(RecoveryPlan plan) implements Streaming {
        @Override
        public boolean mayFollow(RecoveryState previous) {
            return previous instanceof Comparing;
        }
    }

    /** The quorum awaits the target, which was told to seal its copy at this counter. */
    record Sealing(RecoveryPlan plan, long counter) implements Streaming {
        @Override
        public boolean mayFollow(RecoveryState previous) {
            return previous instanceof ShippingLog;
        }
    }

    /** The target has synced its sealed copy. */
    record Sealed(Recovery.Result result) implements RecoveryState {
        @Override
        public boolean mayFollow(RecoveryState previous) {
            return previous instanceof Sealing;
        }
    }
}
