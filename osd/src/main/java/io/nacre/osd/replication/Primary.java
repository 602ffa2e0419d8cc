package io.nacre.osd.replication;

import io.nacre.osd.admission.OpenRequest;
import io.nacre.osd.context.Invariants;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.StrayQuery;
import io.nacre.osd.peer.ToPrimary;
import io.nacre.osd.recovery.Recovery;
import io.nacre.osd.report.AuditReporter;
import io.nacre.osd.scrub.RepairQueue;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Version;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Leads a PG for one interval. It calls its state, its quorum and its recovery, and none of them calls back: whatever
 * one needs of another passes through here.
 */
final class Primary implements PgRole {
    private static final Logger LOG = LoggerFactory.getLogger(Primary.class);

    private final PgFactory factory;
    private final PgStore store;
    private final LeaseGrants leases;
    private final Quorum quorum;
    private final RepairQueue repairs;
    private final RecoveryScheduler recoveries;
    private final MonitorRequests monitor;
    private final AuditReporter audits;
    private PgView view;
    private PrimaryState state;

    Primary(
            PgFactory factory,
            PgStore store,
            PgView view,
            LeaseGrants leases,
            RepairQueue repairs,
            RecoveryScheduler recoveries,
            MonitorRequests monitor,
            AuditReporter audits) {
        this.factory = factory;
        this.store = store;
        this.view = view;
        this.leases = leases;
        this.repairs = repairs;
        this.recoveries = recoveries;
        this.monitor = monitor;
        this.audits = audits;
        List<Integer> acting = view.state().acting();
        this.quorum = new Quorum(store, acting.subList(1, acting.size()));
        this.state = factory.peering(store, view, quorum, leases);
        monitor.reportSoon();
    }

    @Override
    public PgView view() {
        return view;
    }

    @Override
    public void onMap(PgView next) {
        view = next;
    }

    @Override
    public int advance() {
        if (recoveries.dropIfBroken()) {
            quorum.dropCandidate();
        }
        if (state instanceof ActivePrimary && !quorum.isConnectedToAll()) {
            LOG.info("PG {}: lost touch with a member, so peering again", store.pg());
            peerAgain();
        }
        int work = 0;
        // A candidate's session belongs to its recovery, and peering must not take it over.
        if (state instanceof Peering peering && !quorum.hasCandidate()) {
            work += peering.advance(view);
            if (peering.isDone()) {
                activate(peering);
            }
        }
        if (state instanceof ActivePrimary active) {
            recoveries.forward(active.clearExpiredUpload(view.settings()));
            startWrites(active);
            work += active.advance(view);
        }
        work += advanceRecovery();
        askMonitor();
        return work;
    }

    @Override
    public void close() {
        recoveries.abandon();
        quorum.dropCandidate();
        repairs.clear();
        if (state instanceof ActivePrimary active) {
            active.close();
        }
    }

    void onRequest(OpenRequest open, Request request) {
        if (request instanceof Request.Read read && read.op() instanceof ReadOp.Describe) {
            open.reply(0, new Outcome.Described(report()));
        } else if (!(state instanceof ActivePrimary active) || phase() != PgReport.Phase.ACTIVE) {
            open.turnAway(whyNotServing()); // Rule 1: nothing is served below min-size.
        } else if (request instanceof Request.Write write) {
            active.accept(open, write);
            startWrites(active);
        } else if (request instanceof Request.Read read) {
            active.read(open, read);
        }
    }

    /** Spares a client the sending of a write that would be turned away. */
    Admission answerAsk() {
        return state instanceof ActivePrimary active && phase() == PgReport.Phase.ACTIVE
                ? active.answerAsk()
                : new Admission.Declined(whyNotServing());
    }

    void onMessage(ToPrimary message, int bytes) {
        FollowerMessage body = message.body();
        Recovery recovery = recoveries.current();
        // A candidate shares one session between its recovery and the quorum, and only its grants are the quorum's.
        if (recovery != null && recovery.session().carries(message) && !(body instanceof FollowerMessage.Grant)) {
            onTargetMessage(recovery, body, bytes);
            return;
        }
        FollowerSession session = quorum.sessionOf(message);
        if (session == null) {
            return; // Rule 3: its session has ended.
        }
        if (body instanceof FollowerMessage.Room room) {
            session.onRoom(room);
        } else if (body instanceof FollowerMessage.Ack ack) {
            quorum.onSynced(session.follower().id(), ack.counter());
        } else if (body instanceof FollowerMessage.Refused) {
            session.abandon();
        } else if (state instanceof ActivePrimary active) {
            active.onMessage(session, body);
        } else if (state instanceof Peering peering) {
            peering.onMessage(session, body);
        }
    }

    /** Has every member report to an audit. Only while the PG is active do they all meet the mark at one version. */
    boolean mark(PrimaryMessage.Mark mark) {
        if (state instanceof ActivePrimary) {
            quorum.sendToAll(mark);
            audits.report(store, mark);
        }
        return state instanceof ActivePrimary;
    }

    void repair(HashRange range) {
        repairs.onDrift(range);
    }

    /** Whether a stray copy may be removed (rules 8 and 13). */
    boolean releases(StrayQuery stray) {
        return state instanceof ActivePrimary && !resignIfLacking(stray.osd(), stray.acknowledged());
    }

    boolean isRecovering() {
        Recovery recovery = recoveries.current();
        return recovery != null && recovery.isStreaming();
    }

    PgReport report() {
        Recovery recovery = recoveries.current();
        long left = recovery == null ? 0 : recovery.objectsLeft();
        return new PgReport(
                store.pg(),
                view.interval(),
                phase(),
                waitingFor(),
                store.objects(),
                store.bytes(),
                store.tree().root(),
                store.tree().height(),
                recovery == null
                        ? PgState.NO_OSD
                        : recovery.session().follower().id(),
                left,
                left * (store.bytes() / Math.max(1, store.objects())),
                recovery == null ? null : recovery.progress(),
                store.stamp(),
                Math.max(store.stamp().faults(), repairs.failures()),
                !store.totalsAreExact(),
                state instanceof ActivePrimary active ? active.waiting().stall() : "");
    }

    private void startWrites(ActivePrimary active) {
        WaitingWrites waiting = active.waiting();
        if (!waiting.isEmpty() && phase() != PgReport.Phase.ACTIVE) {
            waiting.turnAway(whyNotServing()); // Rules 1 and 10 hold for a write that came earlier, too.
        }
        for (WaitingWrites.Entry next = waiting.next(); next != null; next = waiting.next()) {
            recoveries.forward(active.start(next, view.settings(), recoveries.holdsWrites(next.name())));
        }
    }

    private void peerAgain() {
        close();
        enter(factory.peering(store, view, quorum, leases));
    }

    private void activate(Peering peering) {
        leases.onWaitedOut(view.interval());
        store.sweepStaging(); // Rule 9: only now is it certain that no commit in flight needs them.
        repairs.clear();
        enter(factory.active(store, view, quorum, repairs));
        if (peering.rootsDiffer() && view.map().isOn(Setting.SCRUB_REPAIR)) {
            repairs.onDrift(HashRange.of(store.pg()));
        }
        LOG.info(
                "PG {}: {} in interval {} on {} at {}",
                store.pg(),
                phase(),
                view.interval(),
                view.state().acting(),
                store.last());
    }

    /** Rule 13. Before peering has ended, another member may still hold the write, so only this copy is given up. */
    private boolean resignIfLacking(int witness, Version acknowledged) {
        if (!store.history().lacks(acknowledged)) {
            return false;
        }
        LOG.error(
                "PG {}: stopping, since osd.{} knows that write {} was acknowledged, and this copy at {} lacks it",
                store.pg(),
                witness,
                acknowledged,
                store.last());
        close();
        enter(new PrimaryState.Resigned(
                state instanceof ActivePrimary
                        ? new FromOsd.Diverged(store.pg(), view.interval(), witness)
                        : new FromOsd.Behind(
                                store.pg(), view.interval(), view.state().primary())));
        return true;
    }

    private void enter(PrimaryState next) {
        if (!state.mayBecome(next)) {
            throw Invariants.illegalTransition(store.pg(), state, next);
        }
        state = next;
        monitor.reportSoon();
    }

    /** A PG that waits for a member in vain recovers too, since a new member may take that one's place (rule 2). */
    private int advanceRecovery() {
        if (!(state instanceof ActivePrimary || (state instanceof Peering peering && peering.isBlocked(view)))) {
            recoveries.abandon();
            quorum.dropCandidate();
            return 0;
        }
        int work = recoveries.advance(view);
        Recovery recovery = recoveries.current();
        if (recovery != null && recovery.isReadyToSeal()) {
            if (state instanceof ActivePrimary active) {
                active.abortUploads(); // Rule 9: the target has none of the chunks that were staged before now.
            }
            quorum.awaitCandidate(recovery.session()); // Rule 4: wait first, then seal.
            recovery.seal();
        }
        return work;
    }

    private void onTargetMessage(Recovery recovery, FollowerMessage message, int bytes) {
        if (message instanceof FollowerMessage.Info info
                && resignIfLacking(recovery.session().follower().id(), info.acknowledged())) {
            return;
        }
        recovery.onMessage(message, bytes);
        Recovery.Result result = recovery.result();
        if (result != null) {
            quorum.nominateCandidate(result.counter());
            recoveries.nominate(view, result.record());
            if (state instanceof Peering) {
                peerAgain(); // From here on the nominee takes part like any member.
            }
        } else if (!recovery.isSealing()) {
            quorum.dropCandidate();
        }
    }

    private void askMonitor() {
        FromOsd.Nominate nomination = recoveries.nomination();
        if (state instanceof PrimaryState.Resigned resigned) {
            monitor.update(List.of(resigned.report()));
        } else if (state instanceof Peering peering) {
            monitor.update(Stream.concat(Stream.ofNullable(nomination), peering.requests(view).stream())
                    .toList());
        } else if (nomination != null) {
            monitor.update(List.of(nomination));
        }
    }

    private PgReport.Phase phase() {
        if (!(state instanceof ActivePrimary)) {
            return PgReport.Phase.PEERING;
        }
        if (view.pool().reshape().quiescing()) {
            return PgReport.Phase.QUIET; // Rule 10.
        }
        return view.isUndersized() ? PgReport.Phase.UNDERSIZED : PgReport.Phase.ACTIVE;
    }

    private List<Integer> waitingFor() {
        return state instanceof Peering peering ? peering.waitingFor() : view.stale();
    }

    private String whyNotServing() {
        String reason = switch (phase()) {
            case PEERING -> "is peering";
            case QUIET -> "is merging";
            default -> "has fewer copies than min-size";
        };
        String names = waitingFor().stream().map(id -> "osd." + id).collect(Collectors.joining(" and "));
        return "PG " + store.pg() + " " + reason + (names.isEmpty() ? "" : ", and waits for " + names);
    }
}
