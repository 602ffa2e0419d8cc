package io.nacre.osd.replication;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.wire.Clock;
import java.util.List;

/**
 * The primary's right to answer reads: every member's recent word that it has seen no newer interval. It is renewed
 * only while reads come, so an idle PG costs nothing.
 */
final class ReadLease {
    private static final long RENEW_NANOS = LeaseGrants.USABLE_NANOS / 3;

    private final Clock clock;
    private final List<Member> members;
    private List<Member> asked = List.of();
    private long askedAt;

    ReadLease(Clock clock, List<Member> members) {
        this.clock = clock;
        this.members = members;
    }

    /** Whether the lease holds now. It counts from when the request was sent, not from when a grant came. */
    boolean holdOrRenew() {
        long now = clock.nanoTime();
        if (!asked.equals(members) || now - askedAt >= RENEW_NANOS) {
            asked = List.copyOf(members);
            askedAt = now;
            members.forEach(member -> member.send(new PrimaryMessage.LeaseRequest(now)));
        }
        for (Member member : members) {
            if (member.leasedAt.isEmpty() || now - member.leasedAt.getAsLong() >= LeaseGrants.USABLE_NANOS) {
                return false;
            }
        }
        return true;
    }
}
