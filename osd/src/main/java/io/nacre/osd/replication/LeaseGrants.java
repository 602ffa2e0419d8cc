package io.nacre.osd.replication;

import io.nacre.osd.context.PgView;
import io.nacre.protocol.map.PgState;
import io.nacre.wire.Clock;
import java.util.concurrent.TimeUnit;

/** What one OSD knows, across intervals, about the read leases of one PG (rule 6). */
final class LeaseGrants {
    /** How long a grant binds the member that gave it. */
    static final long TERM_NANOS = TimeUnit.MILLISECONDS.toNanos(1000);

    /** How long the primary relies on it. The margin covers clocks that each run up to 5% fast or slow. */
    static final long USABLE_NANOS = TimeUnit.MILLISECONDS.toNanos(900);

    private final Clock clock;
    private boolean member;
    private long memberSince;
    private int holder = PgState.NO_OSD;
    private long grantedAt;
    private int waitedOutIn;

    LeaseGrants(Clock clock) {
        this.clock = clock;
    }

    /** What a PG that is split or merged from this one starts with. */
    LeaseGrants copy() {
        LeaseGrants copy = new LeaseGrants(clock);
        copy.member = member;
        copy.memberSince = memberSince;
        copy.holder = holder;
        copy.grantedAt = grantedAt;
        return copy;
    }

    void onInterval(boolean isMember) {
        if (isMember && !member) {
            memberSince = clock.nanoTime();
        }
        member = isMember;
    }

    void grant(int primary) {
        holder = primary;
        grantedAt = clock.nanoTime();
    }

    /**
     * How long an earlier primary may still be reading, as far as this OSD can tell. It cannot know what was granted
     * before it started or joined. A holder that is still acting gives its lease up by taking part in the peering.
     */
    long outstandingNanos(PgState state) {
        long now = clock.nanoTime();
        long unknown = member ? TERM_NANOS - (now - memberSince) : 0;
        boolean binding = holder != PgState.NO_OSD && !state.acting().contains(holder);
        return Math.max(0, Math.max(unknown, binding ? TERM_NANOS - (now - grantedAt) : 0));
    }

    /** Whether a primary need not wait for old leases: the PG is new, or this OSD has led it since it last waited. */
    boolean nobodyElseLed(PgView view) {
        return view.interval() == view.pool().created()
                || waitedOutIn >= view.state().primarySince();
    }

    void onWaitedOut(int interval) {
        waitedOutIn = interval;
    }
}
