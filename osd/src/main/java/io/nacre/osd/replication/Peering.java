package io.nacre.osd.replication;

import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.object.Version;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Before a primary serves, it hears from every member, brings them all level, and waits out older read leases. This
 * runs at each new interval, and again within one if a member's connection breaks.
 */
final class Peering {
    private static final Logger LOG = LoggerFactory.getLogger(Peering.class);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final OsdContext osd;
    private final PgStore store;
    private final List<Member> members;
    private final boolean waitsForLeases;
    private final Map<Integer, CatchUp> catchUps = new TreeMap<>();
    private final Map<Integer, Long> queriedAt = new TreeMap<>();
    private long leasesEndAt;
    private boolean synced;
    private boolean rootsDiffer;

    /** A member that lacks acknowledged writes, which only a store that went back unnoticed explains (rule 13). */
    private OptionalInt behind = OptionalInt.empty();

    Peering(OsdContext osd, PgStore store, PgView view, List<Member> members, LeaseGrants leases) {
        this.osd = osd;
        this.store = store;
        this.members = members;
        this.waitsForLeases = !leases.nobodyElseLed(view);
        this.leasesEndAt = osd.now();
        awaitLease(leases.outstandingNanos(view.state()));
        members.forEach(Member::reset);
        if (store.recovering()) {
            behind = OptionalInt.of(osd.id());
        }
        // A copy that has never been written to is stored now, so that offline tools know its pool.
        store.begin().commit();
        store.sync(() -> {
            synced = true;
            osd.wake().accept(store.pg());
        });
    }

    void onResponse(Member member, FollowerMessage response) {
        if (response instanceof FollowerMessage.Info info) {
            member.info = info;
            awaitLease(info.leaseWaitNanos());
            if (store.history().lacks(info.acknowledged())) {
                behind = OptionalInt.of(osd.id());
            } else if (behind.isEmpty() && isBehind(info)) {
                behind = OptionalInt.of(member.osd);
            }
            rootsDiffer |= info.last().equals(store.last())
                    && info.root() != store.tree().root();
        } else if (response instanceof FollowerMessage.Lacking lacking) {
            Objects.requireNonNull(catchUps.get(member.osd)).onLacking(lacking.gaps());
        }
    }

    int advance(PgView view) {
        for (Member member : members) {
            Long last = queriedAt.get(member.osd);
            if (!member.isConnected()) {
                member.reset();
                catchUps.remove(member.osd);
                if (last == null || osd.now() - last >= RETRY_NANOS) {
                    queriedAt.put(member.osd, osd.now());
                    member.session = osd.peers().query(view.map().osd(member.osd), view.id(), view.interval());
                }
            }
        }
        // Any member may hold the newest write, so none is caught up until all have been heard.
        if (members.stream().anyMatch(member -> member.info == null) || behind.isPresent() || ahead().isPresent()) {
            return 0;
        }
        int work = 0;
        for (Member member : members) {
            work += catchUp(member);
        }
        return work;
    }

    OptionalInt behind() {
        return behind;
    }

    /** The member with the highest version, if that is above the primary's. It must lead instead. */
    OptionalInt ahead() {
        OptionalInt best = OptionalInt.empty();
        Version highest = store.last();
        for (Member member : members) {
            if (member.info != null && member.info.last().compareTo(highest) > 0) {
                highest = member.info.last();
                best = OptionalInt.of(member.osd);
            }
        }
        return best;
    }

    List<Integer> waitingFor() {
        List<Integer> silent = members.stream()
                .filter(member -> member.info == null)
                .map(member -> member.osd)
                .toList();
        return silent.isEmpty()
                ? members.stream()
                        .filter(member -> member.acked < 0)
                        .map(member -> member.osd)
                        .toList()
                : silent;
    }

    /** Whether a member at the primary's version has another root, which only damage explains. */
    boolean rootsDiffer() {
        return rootsDiffer;
    }

    boolean isDone() {
        return synced
                && behind.isEmpty()
                && members.stream()
                        .allMatch(member -> member.acked == store.last().counter())
                && osd.now() - leasesEndAt >= 0;
    }

    private boolean isBehind(FollowerMessage.Info info) {
        return info.recovering()
                || info.last().compareTo(store.acknowledged()) < 0
                || (info.last().compareTo(store.last()) <= 0 && !CatchUp.isPossible(store, info.last()));
    }

    private int catchUp(Member member) {
        FollowerSession session = Objects.requireNonNull(member.session);
        Version from = Objects.requireNonNull(member.info).last();
        try {
            return catchUps.computeIfAbsent(
                            member.osd,
                            id -> new CatchUp(store, session, from, osd.limits().pushBytes()))
                    .advance();
        } catch (DamageException e) {
            // The write is not acknowledged, so the members that lack it can go on without this copy.
            LOG.error(
                    "PG {}: stepping out, since a write in flight cannot be passed on: {}", store.pg(), e.getMessage());
            osd.stepOut().run();
            session.abandon();
            return 0;
        }
    }

    private void awaitLease(long nanos) {
        long end = osd.now() + nanos;
        if (waitsForLeases && end - leasesEndAt > 0) {
            leasesEndAt = end;
        }
    }
}
