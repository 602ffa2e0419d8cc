package io.nacre.osd.replication;

import io.nacre.osd.context.Invariants;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.PgView;
import io.nacre.osd.context.Reservations;
import io.nacre.osd.context.SpaceMonitor;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.PrimarySession;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.recovery.RecoveryTarget;
import io.nacre.osd.replication.FollowerState.Attached;
import io.nacre.osd.replication.FollowerState.Detached;
import io.nacre.osd.replication.FollowerState.Level;
import io.nacre.osd.replication.FollowerState.Recovering;
import io.nacre.osd.replication.FollowerState.Reported;
import io.nacre.osd.replication.FollowerState.Reserving;
import io.nacre.osd.report.AuditReporter;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Connection;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An OSD's part in a PG that another leads: an acting member, or a copy to be recovered. */
final class Follower implements PgRole {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);

    private final int self;
    private final OsdLimits limits;
    private final PgStore store;
    private final LeaseGrants leases;
    private final SpaceMonitor space;
    private final Reservations slots;
    private final AuditReporter audits;
    private final PgFactory factory;
    private PgView view;
    private FollowerState state = new Detached();
    private long sessionId;

    /** The counter of the last write whose acknowledgement is on its way in this session. */
    private long acknowledging;

    Follower(
            int self,
            OsdLimits limits,
            PgStore store,
            PgView view,
            LeaseGrants leases,
            SpaceMonitor space,
            Reservations slots,
            AuditReporter audits,
            PgFactory factory) {
        this.self = self;
        this.limits = limits;
        this.store = store;
        this.view = view;
        this.leases = leases;
        this.space = space;
        this.slots = slots;
        this.audits = audits;
        this.factory = factory;
    }

    @Override
    public PgView view() {
        return view;
    }

    @Override
    public void onMap(PgView next) {
        view = next;
    }

    /** Rule 3: only a query opens a session, and only the latest session counts. */
    void onMessage(Connection connection, ToFollower message) {
        if (message.body() instanceof PrimaryMessage.Query && message.sessionId() > sessionId) {
            close();
            sessionId = message.sessionId();
            open(new PrimarySession(connection, view.id(), view.interval(), sessionId));
        } else if (state instanceof Attached attached && message.sessionId() == sessionId) {
            try {
                if (!handle(attached, message.body())) {
                    refuse("it did not expect " + message.body().getClass().getSimpleName());
                }
            } catch (DamageException e) {
                refuse(String.valueOf(e.getMessage()));
            }
        }
    }

    @Override
    public int advance() {
        if (!(state instanceof Attached attached)) {
            return 0;
        }
        PrimarySession session = attached.session();
        if (!session.isOpen()) {
            close();
            return 0;
        }
        session.tell(space.room());
        if (state instanceof Reserving reserving && slots.take(view.id(), reserving.rank())) {
            enter(new Reported(session));
            session.send(new FollowerMessage.Reserved());
        } else if (state instanceof Recovering recovering) {
            return recovering.target().advance();
        } else if (state instanceof Level level) {
            acknowledge(session);
            return level.scrubs().advance();
        }
        return 0;
    }

    /** Ends the session. */
    @Override
    public void close() {
        enter(new Detached());
    }

    private void enter(FollowerState next) {
        if (!next.mayFollow(state)) {
            throw Invariants.illegalTransition(view.id(), state, next);
        }
        if (next instanceof Level && store.recovering()) {
            throw Invariants.broken(4, view.id(), "a copy in mid-recovery is to acknowledge writes");
        }
        if (state instanceof Recovering recovering) {
            recovering.target().close();
        } else if (state instanceof Level level) {
            level.scrubs().close();
        }
        if (next instanceof Detached || next instanceof Level) {
            slots.release(view.id());
        }
        state = next;
    }

    private void open(PrimarySession session) {
        enter(new Reported(session));
        if (!view.isMember(self) && isShortOfSpace()) {
            // No listing names staged chunks, and they may be what keeps this copy from being recovered.
            store.sweepStaging();
        }
        session.tell(space.room());
        var info = new FollowerMessage.Info(
                store.last(),
                store.acknowledged(),
                store.recovering(),
                store.tree().root(),
                store.tree().height(),
                store.objects(),
                leases.outstandingNanos(view.state()));
        // Rule 3: the primary builds on this version, so it is reported only once it is durable.
        store.sync(() -> session.send(info));
    }

    /** Returns false if the message has no place in this state. */
    private boolean handle(Attached current, PrimaryMessage message) throws DamageException {
        if (message instanceof PrimaryMessage.LeaseRequest request) {
            leases.grant(view.state().primary()); // Rule 6.
            current.session().send(new FollowerMessage.Grant(request.sentAt()));
        } else if (message instanceof PrimaryMessage.Acknowledged acknowledged) {
            Transaction txn = store.begin();
            txn.acknowledge(acknowledged.write());
            txn.commit();
        } else if (message instanceof PrimaryMessage.Dismiss) {
            close();
        } else if (current instanceof Level level) {
            return handleLevel(level, message);
        } else if (current instanceof Recovering recovering) {
            return handleRecovering(recovering, message);
        } else {
            return current instanceof Reported && handleReported(current.session(), message);
        }
        return true;
    }

    private boolean handleReported(PrimarySession session, PrimaryMessage message) throws DamageException {
        if (message instanceof PrimaryMessage.CatchUp catchUp
                && catchUp.from().equals(store.last())
                && !store.recovering()) {
            List<FollowerMessage.Gap> gaps = CatchUp.apply(store, catchUp);
            if (gaps.isEmpty()) {
                acknowledging = -1; // Peering waits for an acknowledgement, even if there was nothing to apply.
                enter(new Level(session, factory.scrubResponder(store)));
            } else {
                session.send(new FollowerMessage.Lacking(gaps));
            }
        } else if (message instanceof PrimaryMessage.Chunks chunks) {
            Transaction txn = store.begin();
            txn.apply(ObjectName.of(chunks.name()), null, new ObjectChange.Stage(chunks.chunks()));
            txn.commit();
        } else if (message instanceof PrimaryMessage.Reserve reserve) {
            enter(new Reserving(session, reserve.rank()));
        } else if (message instanceof PrimaryMessage.Recover recover && !view.isMember(self)) {
            enter(new Recovering(session, factory.recoveryTarget(store, session, recover, () -> view.settings())));
        } else {
            return false;
        }
        return true;
    }

    private boolean handleLevel(Level level, PrimaryMessage message) throws DamageException {
        if (message instanceof PrimaryMessage.Repop repop) {
            if (follows(repop, store.last())) {
                apply(repop);
            }
        } else if (message instanceof PrimaryMessage.Mark mark) {
            audits.report(store, mark);
        } else if (message instanceof PrimaryMessage.Examine examine) {
            level.scrubs()
                    .ask(
                            examine.job(),
                            examine.query(),
                            answer -> level.session().send(new FollowerMessage.Examined(examine.job(), answer)));
        } else {
            return false;
        }
        return true;
    }

    private boolean handleRecovering(Recovering recovering, PrimaryMessage message) throws DamageException {
        RecoveryTarget target = recovering.target();
        if (message instanceof PrimaryMessage.Repop repop) {
            // What a target skips stays stale, and its tree says so.
            boolean skip = isShortOfSpace()
                    && !(repop.change() instanceof ObjectChange.Remove
                            || repop.change() instanceof ObjectChange.Unstage);
            if (follows(repop, target.position())) {
                target.onRepop(LogEntry.decode(repop.entry()), skip ? new ObjectChange.None() : repop.change());
            }
        } else if (isShortOfSpace()
                && (message instanceof PrimaryMessage.Push
                        || message instanceof PrimaryMessage.Chunks
                        || message instanceof PrimaryMessage.Patch)) {
            refuse("it has no room for a recovery's data");
        } else if (message instanceof PrimaryMessage.Chunks chunks) {
            target.onChunks(chunks);
        } else if (message instanceof PrimaryMessage.Recovery step) {
            if (step instanceof PrimaryMessage.Compare compare && compare.recount()) {
                slots.release(view.id());
            }
            if (target.onMessage(step)) {
                acknowledging = store.last().counter(); // Sealed acknowledges every write up to here.
                enter(new Level(recovering.session(), factory.scrubResponder(store)));
            }
        } else {
            // An audit's mark reaches a candidate whose seal has failed, and does not concern it.
            return message instanceof PrimaryMessage.Mark;
        }
        return true;
    }

    /** Rule 1: a repop names its predecessor, and a gap ends the session. */
    private boolean follows(PrimaryMessage.Repop repop, Version position) {
        if (repop.previous().equals(position)) {
            return true;
        }
        refuse("a repop follows " + repop.previous() + ", but the copy is at " + position);
        return false;
    }

    private void apply(PrimaryMessage.Repop repop) throws DamageException {
        ObjectName name = LogEntry.decode(repop.entry()).name();
        Transaction txn = store.begin();
        txn.apply(name, store.reader().meta(name), repop.change());
        txn.log(repop.entry());
        txn.acknowledge(repop.acknowledged());
        txn.trimLog(limits.logLength(view.settings()));
        txn.commit();
    }

    /** While the store is congested the answer waits, which slows the primary before the store would stall this thread. */
    private void acknowledge(PrimarySession session) {
        if (store.last().counter() > acknowledging && !store.congested()) {
            acknowledging = store.last().counter();
            var ack = new FollowerMessage.Ack(acknowledging);
            store.sync(() -> session.send(ack)); // Rule 1: only after the sync.
        }
    }

    private boolean isShortOfSpace() {
        return view.isTooFullToRecover(space.room().fullness());
    }

    private void refuse(String reason) {
        LOG.warn("PG {}: asking the primary to start over, since {}", view.id(), reason);
        if (state instanceof Attached attached) {
            attached.session().send(new FollowerMessage.Refused(reason));
        }
        close();
    }
}
