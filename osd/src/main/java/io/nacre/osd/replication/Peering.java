package io.nacre.osd.replication;

import io.nacre.osd.context.MonitorReporter;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.OsdConnections;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Before a primary serves, it hears from every awaited OSD, brings them all level, and waits out older read leases
 * (rules 3 and 6). This runs at each new interval, and again within one if a session ends.
 */
final class Peering implements PrimaryState {
    private static final Logger LOG = LoggerFactory.getLogger(Peering.class);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** Failures from before this peering prove nothing until a member has had this long to answer. */
    private static final long ANSWER_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Clock clock;
    private final PgStore store;
    private final Quorum quorum;
    private final OsdConnections connections;
    private final MonitorReporter monitor;
    private final int batchBytes;
    private final int self;
    private final long startedAt;
    private final boolean waitsForLeases;
    private final Map<Integer, Long> queriedAt = new TreeMap<>();
    private final Map<Integer, FollowerMessage.Info> infos = new TreeMap<>();
    private final Map<Integer, CatchUp> catchUps = new TreeMap<>();
    private long leasesEndAt;
    private boolean rootsDiffer;

    /** A member that lacks acknowledged writes, which only a store that went back unnoticed explains (rule 13). */
    private OptionalInt behind = OptionalInt.empty();

    Peering(
            Clock clock,
            PgStore store,
            PgView view,
            Quorum quorum,
            LeaseGrants leases,
            OsdConnections connections,
            MonitorReporter monitor,
            int batchBytes,
            Runnable wake) {
        this.clock = clock;
        this.store = store;
        this.quorum = quorum;
        this.connections = connections;
        this.monitor = monitor;
        this.batchBytes = batchBytes;
        this.self = view.state().primary();
        this.startedAt = clock.nanoTime();
        this.waitsForLeases = !leases.nobodyElseLed(view);
        this.leasesEndAt = startedAt;
        awaitLease(leases.outstandingNanos(view.state()));
        quorum.awaited().forEach(osd -> quorum.setSession(osd, null));
        if (store.recovering()) {
            behind = OptionalInt.of(self);
        }
        // A copy that has never been written to is stored now, so that offline tools know its pool.
        store.begin().commit();
        long last = store.last().counter();
        store.sync(() -> {
            quorum.onSyncedHere(last);
            wake.run();
        });
    }

    void onMessage(FollowerSession session, FollowerMessage message) {
        int osd = session.follower().id();
        if (message instanceof FollowerMessage.Info info) {
            infos.put(osd, info);
            awaitLease(info.leaseWaitNanos());
            if (store.history().lacks(info.acknowledged())) {
                behind = OptionalInt.of(self);
            } else if (behind.isEmpty() && isBehind(info)) {
                behind = OptionalInt.of(osd);
            }
            rootsDiffer |= info.last().equals(store.last())
                    && info.root() != store.tree().root();
        } else if (message instanceof FollowerMessage.Lacking lacking) {
            Objects.requireNonNull(catchUps.get(osd)).onLacking(lacking.gaps());
        }
    }

    int advance(PgView view) {
        List<Integer> awaited = quorum.awaited();
        for (int osd : awaited) {
            if (!quorum.isConnected(osd)) {
                query(view, osd);
            }
        }
        // Rule 3: any member may hold the newest write, so none is caught up until all have been heard.
        if (!infos.keySet().containsAll(awaited) || behind.isPresent() || ahead().isPresent()) {
            return 0;
        }
        int work = 0;
        for (FollowerSession session : quorum.sessions()) {
            work += catchUp(session);
        }
        return work;
    }

    boolean isDone() {
        return behind.isEmpty() && quorum.isLevel() && clock.nanoTime() - leasesEndAt >= 0;
    }

    /** Whether a member is not coming, so that only a recovery that replaces it can help. */
    boolean isBlocked(PgView view) {
        return behind.isEmpty()
                && quorum.awaited().stream().anyMatch(osd -> !view.map().isUp(osd) || connections.unreachable(osd));
    }

    /** What keeps this peering from ending, and only the monitor can resolve. */
    List<FromOsd> requests(PgView view) {
        if (behind.isPresent()) {
            return List.of(new FromOsd.Behind(store.pg(), view.interval(), behind.getAsInt()));
        }
        List<FromOsd> requests = new ArrayList<>();
        ahead().ifPresent(member -> requests.add(new FromOsd.LetLead(store.pg(), view.interval(), member)));
        int ownBoot = Objects.requireNonNull(view.map().osd(self)).boot();
        for (int osd : quorum.awaited()) {
            OsdInfo peer = view.map().osd(osd);
            if (peer != null && clock.nanoTime() - startedAt >= ANSWER_NANOS && connections.unreachable(osd)) {
                requests.add(new FromOsd.Unreachable(self, ownBoot, peer.id(), peer.boot()));
            }
        }
        return requests;
    }

    List<Integer> waitingFor() {
        List<Integer> silent =
                quorum.awaited().stream().filter(osd -> !infos.containsKey(osd)).toList();
        return silent.isEmpty() ? quorum.unsynced() : silent;
    }

    /** Whether a member at the primary's version has another root, which only damage explains. */
    boolean rootsDiffer() {
        return rootsDiffer;
    }

    private void query(PgView view, int osd) {
        infos.remove(osd);
        catchUps.remove(osd);
        quorum.setSession(osd, null);
        Long last = queriedAt.get(osd);
        if (last == null || clock.nanoTime() - last >= RETRY_NANOS) {
            queriedAt.put(osd, clock.nanoTime());
            quorum.setSession(osd, connections.query(view.map().osd(osd), view.id(), view.interval()));
        }
    }

    /** The member with the highest version, if that is above the primary's. It must lead instead (rule 3). */
    private OptionalInt ahead() {
        OptionalInt best = OptionalInt.empty();
        Version highest = store.last();
        for (int osd : quorum.awaited()) {
            FollowerMessage.Info info = infos.get(osd);
            if (info != null && info.last().compareTo(highest) > 0) {
                highest = info.last();
                best = OptionalInt.of(osd);
            }
        }
        return best;
    }

    private boolean isBehind(FollowerMessage.Info info) {
        return info.recovering()
                || info.last().compareTo(store.acknowledged()) < 0
                || (info.last().compareTo(store.last()) <= 0 && !CatchUp.isPossible(store, info.last()));
    }

    private int catchUp(FollowerSession session) {
        int osd = session.follower().id();
        Version from = Objects.requireNonNull(infos.get(osd)).last();
        try {
            return catchUps.computeIfAbsent(osd, id -> new CatchUp(store, session, from, batchBytes))
                    .advance();
        } catch (DamageException e) {
            // The write is not acknowledged, so the members that lack it can go on without this copy.
            LOG.error(
                    "PG {}: stepping out, since a write in flight cannot be passed on: {}", store.pg(), e.getMessage());
            monitor.stepOut();
            session.abandon();
            return 0;
        }
    }

    /** Rule 6: an earlier primary may answer reads for this long yet. */
    private void awaitLease(long nanos) {
        long end = clock.nanoTime() + nanos;
        if (waitsForLeases && end - leasesEndAt > 0) {
            leasesEndAt = end;
        }
    }
}
