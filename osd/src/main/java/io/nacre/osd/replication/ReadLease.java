package io.nacre.osd.replication;

import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.wire.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The primary's right to answer reads: every awaited OSD's recent word that it has seen no newer interval (rule 6). It
 * is renewed only while reads come, so an idle PG costs nothing.
 */
final class ReadLease {
    private static final long RENEW_NANOS = LeaseGrants.USABLE_NANOS / 3;

    private final Clock clock;
    private final Quorum quorum;

    /** For each session, when the primary sent the last request that was granted there. */
    private final Map<FollowerSession, Long> granted = new HashMap<>();

    private List<FollowerSession> asked = List.of();
    private long askedAt;

    ReadLease(Clock clock, Quorum quorum) {
        this.clock = clock;
        this.quorum = quorum;
    }

    /** A grant counts from when it was asked for, since it may have been long on its way (rule 6). */
    void onGrant(FollowerSession session, FollowerMessage.Grant grant) {
        granted.put(session, grant.sentAt());
    }

    /** Whether the lease holds now. */
    boolean holdOrRenew() {
        long now = clock.nanoTime();
        List<FollowerSession> sessions = quorum.sessions();
        if (!asked.equals(sessions) || now - askedAt >= RENEW_NANOS) {
            granted.keySet().retainAll(sessions);
            asked = sessions;
            askedAt = now;
            quorum.sendToAll(new PrimaryMessage.LeaseRequest(now));
        }
        for (FollowerSession session : sessions) {
            Long since = granted.get(session);
            if (since == null || now - since >= LeaseGrants.USABLE_NANOS) {
                return false;
            }
        }
        return true;
    }
}
