package io.nacre.osd.replication;

import io.nacre.osd.peer.PrimarySession;
import io.nacre.osd.recovery.RecoveryTarget;
import io.nacre.osd.scrub.ScrubResponder;

/**
 * Where a follower stands with its primary. {@link Follower} makes every transition.
 *
 * <pre>
 * Detached    to Reported    a query opens a session
 * Reported    to Level       an acting member has caught up
 * Reported    to Reserving   the primary asks for a recovery slot, and back once there is one
 * Reported    to Recovering  a recovery starts
 * Recovering  to Level       the recovery is sealed
 * any         to Detached    the session ends
 * </pre>
 */
sealed interface FollowerState {
    boolean mayFollow(FollowerState previous);

    /** No session is open. */
    record Detached() implements FollowerState {
        @Override
        public boolean mayFollow(FollowerState previous) {
            return true;
        }
    }

    /** A session is open. */
    sealed interface Attached extends FollowerState {
        PrimarySession session();
    }

    /** The copy has described itself, and takes no writes yet. */
    record Reported(PrimarySession session) implements Attached {
        @Override
        public boolean mayFollow(FollowerState previous) {
            return previous instanceof Detached || previous instanceof Reserving;
        }
    }

    /** The copy waits for one of this OSD's recovery slots. A lower rank goes first. */
    record Reserving(PrimarySession session, int rank) implements Attached {
        @Override
        public boolean mayFollow(FollowerState previous) {
            return previous instanceof Reported;
        }
    }

    /** The copy is stale. It applies what it can of each write, and neither logs nor acknowledges any. */
    record Recovering(PrimarySession session, RecoveryTarget target) implements Attached {
        @Override
        public boolean mayFollow(FollowerState previous) {
            return previous instanceof Reported;
        }
    }

    /** The copy equals the primary's. It logs and acknowledges each write, and answers scrubs and audits. */
    record Level(PrimarySession session, ScrubResponder scrubs) implements Attached {
        @Override
        public boolean mayFollow(FollowerState previous) {
            return previous instanceof Reported || previous instanceof Recovering;
        }
    }
}
