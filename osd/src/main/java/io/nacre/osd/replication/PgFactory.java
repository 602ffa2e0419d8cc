package io.nacre.osd.replication;

import io.nacre.osd.context.BlockedPgs;
import io.nacre.osd.context.MonitorReporter;
import io.nacre.osd.context.OsdCounters;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.PgView;
import io.nacre.osd.context.RecoveryBudget;
import io.nacre.osd.context.SpaceMonitor;
import io.nacre.osd.peer.OsdConnections;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.PrimarySession;
import io.nacre.osd.recovery.RecoveryFactory;
import io.nacre.osd.recovery.RecoveryTarget;
import io.nacre.osd.report.AuditReporter;
import io.nacre.osd.scrub.RepairQueue;
import io.nacre.osd.scrub.ScrubFactory;
import io.nacre.osd.scrub.ScrubResponder;
import io.nacre.osd.scrub.Scrubber;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.wire.Clock;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Builds the parts of each PG, and hands every part the OSD's services that it uses. It gives none of them out. */
public final class PgFactory {
    private final int self;
    private final Clock clock;
    private final OsdLimits limits;
    private final OsdConnections connections;
    private final MonitorReporter monitor;
    private final SpaceMonitor space;
    private final RecoveryBudget budget;
    private final OsdCounters counters;
    private final AuditReporter audits;
    private final RecoveryFactory recoveries;
    private final ScrubFactory scrubs;
    private final BlockedPgs blocked;
    private final Consumer<PgId> wake;

    /** {@code wake} gives a PG a turn in the next cycle. */
    public PgFactory(
            int self,
            Clock clock,
            OsdLimits limits,
            OsdConnections connections,
            MonitorReporter monitor,
            SpaceMonitor space,
            RecoveryBudget budget,
            OsdCounters counters,
            AuditReporter audits,
            RecoveryFactory recoveries,
            ScrubFactory scrubs,
            BlockedPgs blocked,
            Consumer<PgId> wake) {
        this.self = self;
        this.clock = clock;
        this.limits = limits;
        this.connections = connections;
        this.monitor = monitor;
        this.space = space;
        this.budget = budget;
        this.counters = counters;
        this.audits = audits;
        this.recoveries = recoveries;
        this.scrubs = scrubs;
        this.blocked = blocked;
        this.wake = wake;
    }

    public Pg pg(PgStore store) {
        return pg(store, new LeaseGrants(clock));
    }

    Pg pg(PgStore store, LeaseGrants leases) {
        store.onFetched(() -> wake.accept(store.pg()));
        return new Pg(self, this, store, leases, new TreeMaintenance(clock, store, limits.sliceObjects()));
    }

    Primary primary(PgStore store, PgView view, LeaseGrants leases) {
        var repairs = new RepairQueue(clock);
        var scheduler = new RecoveryScheduler(clock, store, recoveries, repairs, monitor, counters);
        return new Primary(this, store, view, leases, repairs, scheduler, new MonitorRequests(clock, monitor), audits);
    }

    Peering peering(PgStore store, PgView view, Quorum quorum, LeaseGrants leases) {
        return new Peering(
                clock,
                store,
                view,
                quorum,
                leases,
                connections,
                monitor,
                limits.pushBytes(),
                () -> wake.accept(view.id()));
    }

    ActivePrimary active(PgStore store, PgView view, Quorum quorum, RepairQueue repairs) {
        var stream = new WriteStream(clock, limits, store, view, quorum, space);
        Scrubber scrubber =
                scrubs.scrubber(store, new Scrubber.Members(view.state().acting(), quorum::send), repairs);
        var waiting = new WaitingWrites(clock, store, quorum, stream, blocked, self);
        return new ActivePrimary(clock, limits, budget, store, quorum, stream, waiting, scrubber, repairs);
    }

    Follower follower(PgStore store, PgView view, LeaseGrants leases) {
        return new Follower(self, limits, store, view, leases, space, budget.targets(), audits, this);
    }

    RecoveryTarget recoveryTarget(
            PgStore store, PrimarySession session, PrimaryMessage.Recover start, Supplier<PoolSettings> settings) {
        return recoveries.target(store, session, start, settings);
    }

    ScrubResponder scrubResponder(PgStore store) {
        return scrubs.responder(store);
    }
}
