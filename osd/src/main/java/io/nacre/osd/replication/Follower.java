package io.nacre.osd.replication;

import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.PrimarySession;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.recovery.RecoveryTarget;
import io.nacre.osd.report.AuditReporter;
import io.nacre.osd.scrub.ScrubResponder;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Connection;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An OSD's part in a PG that another leads: an acting member, or a copy to be recovered. */
final class Follower implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);

    private final OsdContext osd;
    private final PgStore store;
    private final LeaseGrants leases;
    private final ScrubResponder responder;
    private PgView view;
    private long sessionId;
    private @Nullable PrimarySession primary;
    private @Nullable RecoveryTarget target;

    /** Whether the copy is level with the primary in this session, and so logs and acknowledges each repop. */
    private boolean level;

    private boolean ackOwed;
    private FollowerMessage.@Nullable Room told;
    private PrimaryMessage.@Nullable Reserve reserving;

    Follower(OsdContext osd, PgStore store, PgView view, LeaseGrants leases) {
        this.osd = osd;
        this.store = store;
        this.view = view;
        this.leases = leases;
        this.responder = new ScrubResponder(osd, store);
    }

    void onMap(PgView next) {
        view = next;
    }

    void onOrder(Connection connection, ToFollower message) {
        if (message.body() instanceof PrimaryMessage.Query && message.sessionId() > sessionId) {
            close();
            sessionId = message.sessionId();
            primary = new PrimarySession(connection, view.id(), view.interval(), sessionId);
            if (!view.state().acting().contains(osd.id()) && isShortOfSpace()) {
                // No listing names staged chunks, and they may be what keeps this copy from being recovered.
                store.sweepStaging();
            }
            tellRoom();
            report(primary);
        } else if (primary != null && message.sessionId() == sessionId) {
            PrimarySession uplink = primary;
            try {
                obey(uplink, message.body());
            } catch (DamageException e) {
                refuse(uplink, String.valueOf(e.getMessage()));
            }
        }
    }

    int advance() {
        if (primary != null && !primary.connection().isOpen()) {
            close();
        }
        tellRoom();
        if (reserving != null && primary != null && osd.pace().targets().take(view.id(), reserving.rank())) {
            reserving = null;
            primary.send(new FollowerMessage.Reserved());
        }
        // Holding the answer back slows the primary down before the store would stall this thread.
        if (ackOwed && primary != null && !store.congested()) {
            ackOwed = false;
            PrimarySession uplink = primary;
            FollowerMessage.Ack ack = new FollowerMessage.Ack(store.last().counter());
            store.sync(() -> uplink.send(ack));
        }
        return target == null ? responder.advance() : target.advance();
    }

    /** Ends the session. */
    @Override
    public void close() {
        if (target != null) {
            target.close();
        }
        responder.close();
        osd.pace().targets().release(view.id());
        reserving = null;
        told = null;
        target = null;
        primary = null;
        level = false;
        ackOwed = false;
    }

    private void obey(PrimarySession uplink, PrimaryMessage order) throws DamageException {
        if (order instanceof PrimaryMessage.Repop repop) {
            apply(uplink, repop);
        } else if (order instanceof PrimaryMessage.Acknowledged acknowledged) {
            Transaction txn = store.begin();
            txn.acknowledge(acknowledged.write());
            txn.commit();
        } else if (order instanceof PrimaryMessage.LeaseRequest request) {
            leases.grant(view.state().primary());
            uplink.send(new FollowerMessage.Grant(request.sentAt()));
        } else if (order instanceof PrimaryMessage.CatchUp catchUp
                && catchUp.from().equals(store.last())
                && !store.recovering()) {
            catchUp(uplink, catchUp);
        } else if (order instanceof PrimaryMessage.Mark mark) {
            if (level) {
                AuditReporter.testify(osd, store, mark);
            }
        } else if (order instanceof PrimaryMessage.Examine examine && level) {
            responder.ask(
                    examine.job(),
                    examine.query(),
                    finding -> uplink.send(new FollowerMessage.Examined(examine.job(), finding)));
        } else if (target != null
                && isShortOfSpace()
                && (order instanceof PrimaryMessage.Push
                        || order instanceof PrimaryMessage.Chunks
                        || order instanceof PrimaryMessage.Patch)) {
            refuse(uplink, "it has no room for a recovery's data");
        } else if (order instanceof PrimaryMessage.Chunks chunks && target != null) {
            target.onChunks(chunks);
        } else if (order instanceof PrimaryMessage.Chunks chunks) {
            Transaction txn = store.begin();
            txn.apply(ObjectName.of(chunks.name()), null, new ObjectChange.Stage(chunks.chunks()));
            txn.commit();
        } else if (order instanceof PrimaryMessage.Dismiss) {
            close();
        } else if (order instanceof PrimaryMessage.Reserve reserve) {
            reserving = reserve;
        } else if (order instanceof PrimaryMessage.Recover recover
                && !view.state().acting().contains(osd.id())) {
            target = new RecoveryTarget(osd, store, uplink, recover, () -> view.settings());
        } else if (order instanceof PrimaryMessage.Recovery step && target != null) {
            if (step instanceof PrimaryMessage.Compare compare && compare.recount()) {
                osd.pace().targets().release(view.id());
            }
            if (target.onOrder(step)) {
                target.close();
                target = null;
                level = true;
                osd.pace().targets().release(view.id());
            }
        } else {
            refuse(uplink, "it did not expect " + order.getClass().getSimpleName());
        }
    }

    private boolean isShortOfSpace() {
        return view.isTooFullToRecover(osd.space().room().fullness());
    }

    private void tellRoom() {
        FollowerMessage.Room room = osd.space().room();
        if (primary != null && !room.equals(told)) {
            told = room;
            primary.send(room);
        }
    }

    /** The version is reported only once it is durable: the primary builds on it. */
    private void report(PrimarySession uplink) {
        FollowerMessage.Info info = new FollowerMessage.Info(
                store.last(),
                store.acknowledged(),
                store.recovering(),
                store.tree().root(),
                store.tree().height(),
                store.objects(),
                leases.outstandingNanos(view.state()));
        store.sync(() -> uplink.send(info));
    }

    private void apply(PrimarySession uplink, PrimaryMessage.Repop repop) throws DamageException {
        Version expected = target != null ? target.position() : store.last();
        if ((target == null && !level) || !repop.previous().equals(expected)) {
            refuse(uplink, "a repop follows " + repop.previous() + ", but the copy is at " + expected);
            return;
        }
        LogEntry entry = LogEntry.decode(repop.entry());
        if (target != null) {
            // What a target skips stays stale, and its tree says so.
            boolean skip = isShortOfSpace()
                    && !(repop.change() instanceof ObjectChange.Remove
                            || repop.change() instanceof ObjectChange.Unstage);
            target.onRepop(entry, skip ? new ObjectChange.None() : repop.change());
            return;
        }
        Transaction txn = store.begin();
        txn.apply(entry.name(), store.reader().meta(entry.name()), repop.change());
        txn.log(repop.entry());
        txn.acknowledge(repop.acknowledged());
        txn.trimLog(osd.logLength(view.settings()));
        txn.commit();
        ackOwed = true;
    }

    private void catchUp(PrimarySession uplink, PrimaryMessage.CatchUp order) throws DamageException {
        List<FollowerMessage.Gap> gaps = new ArrayList<>();
        for (ObjectState state : order.objects()) {
            byte[] meta = state.meta();
            if (meta != null && !ObjectMeta.decode(meta).isSmall()) {
                BitSet lacking = store.large().lacking(ObjectName.of(state.name()), new Manifest(state.body()));
                if (!lacking.isEmpty()) {
                    gaps.add(new FollowerMessage.Gap(state.name(), lacking.toLongArray()));
                }
            }
        }
        if (!gaps.isEmpty()) {
            uplink.send(new FollowerMessage.Lacking(gaps));
            return;
        }
        Transaction txn = store.begin();
        for (ObjectState state : order.objects()) {
            ObjectName name = ObjectName.of(state.name());
            txn.install(name, store.reader().meta(name), state);
        }
        txn.log(order.entries(), order.through());
        txn.acknowledge(order.acknowledged());
        if (order.history() != null) {
            txn.adopt(order.history());
        }
        txn.commit();
        store.sweepStaging();
        level = true;
        ackOwed = true;
    }

    private void refuse(PrimarySession uplink, String reason) {
        LOG.warn("PG {}: asking the primary to start over, since {}", view.id(), reason);
        uplink.send(new FollowerMessage.Refused(reason));
        close();
    }
}
