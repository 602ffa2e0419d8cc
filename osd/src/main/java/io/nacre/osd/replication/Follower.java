package io.nacre.osd.replication;

import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.Order;
import io.nacre.osd.peer.Response;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.peer.Uplink;
import io.nacre.osd.recovery.Target;
import io.nacre.osd.report.Witness;
import io.nacre.osd.scrub.Examiner;
import io.nacre.osd.store.Change;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.Manifest;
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
    private final LeaseBook leases;
    private final Examiner examiner;
    private PgView view;
    private long round;
    private @Nullable Uplink primary;
    private @Nullable Target target;

    /** Whether the copy is level with the primary in this round, and so logs and acknowledges each repop. */
    private boolean level;

    private boolean ackOwed;
    private Response.@Nullable Room told;
    private Order.@Nullable Reserve reserving;

    Follower(OsdContext osd, PgStore store, PgView view, LeaseBook leases) {
        this.osd = osd;
        this.store = store;
        this.view = view;
        this.leases = leases;
        this.examiner = new Examiner(osd, store);
    }

    void onMap(PgView next) {
        view = next;
    }

    void onOrder(Connection connection, ToFollower message) {
        if (message.order() instanceof Order.Query && message.round() > round) {
            close();
            round = message.round();
            primary = new Uplink(connection, view.id(), view.interval(), round);
            if (!view.state().acting().contains(osd.id()) && isShortOfSpace()) {
                // No listing names staged chunks, and they may be what keeps this copy from being recovered.
                store.sweepStaging();
            }
            tellRoom();
            report(primary);
        } else if (primary != null && message.round() == round) {
            Uplink uplink = primary;
            try {
                obey(uplink, message.order());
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
            primary.send(new Response.Reserved());
        }
        // Holding the answer back slows the primary down before the store would stall this thread.
        if (ackOwed && primary != null && !store.congested()) {
            ackOwed = false;
            Uplink uplink = primary;
            Response.Ack ack = new Response.Ack(store.last().counter());
            store.sync(() -> uplink.send(ack));
        }
        return target == null ? examiner.advance() : target.advance();
    }

    /** Ends the round. */
    @Override
    public void close() {
        if (target != null) {
            target.close();
        }
        examiner.close();
        osd.pace().targets().release(view.id());
        reserving = null;
        told = null;
        target = null;
        primary = null;
        level = false;
        ackOwed = false;
    }

    private void obey(Uplink uplink, Order order) throws DamageException {
        if (order instanceof Order.Repop repop) {
            apply(uplink, repop);
        } else if (order instanceof Order.Acknowledged acknowledged) {
            Transaction txn = store.begin();
            txn.acknowledge(acknowledged.write());
            txn.commit();
        } else if (order instanceof Order.LeaseRequest request) {
            leases.grant(view.state().primary());
            uplink.send(new Response.Grant(request.sentAt()));
        } else if (order instanceof Order.CatchUp catchUp
                && catchUp.from().equals(store.last())
                && !store.recovering()) {
            catchUp(uplink, catchUp);
        } else if (order instanceof Order.Mark mark) {
            if (level) {
                Witness.testify(osd, store, mark);
            }
        } else if (order instanceof Order.Examine examine && level) {
            examiner.ask(
                    examine.job(),
                    examine.question(),
                    finding -> uplink.send(new Response.Examined(examine.job(), finding)));
        } else if (target != null
                && isShortOfSpace()
                && (order instanceof Order.Push || order instanceof Order.Chunks || order instanceof Order.Patch)) {
            refuse(uplink, "it has no room for a recovery's data");
        } else if (order instanceof Order.Chunks chunks && target != null) {
            target.onChunks(chunks);
        } else if (order instanceof Order.Chunks chunks) {
            Transaction txn = store.begin();
            txn.apply(ObjectName.of(chunks.name()), null, new Change.Stage(chunks.chunks()));
            txn.commit();
        } else if (order instanceof Order.Dismiss) {
            close();
        } else if (order instanceof Order.Reserve reserve) {
            reserving = reserve;
        } else if (order instanceof Order.Recover recover
                && !view.state().acting().contains(osd.id())) {
            target = new Target(osd, store, uplink, recover, () -> view.settings());
        } else if (order instanceof Order.Recovery step && target != null) {
            if (step instanceof Order.Compare compare && compare.recount()) {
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
        return view.isTooFullToRecover(osd.headroom().room().fullness());
    }

    private void tellRoom() {
        Response.Room room = osd.headroom().room();
        if (primary != null && !room.equals(told)) {
            told = room;
            primary.send(room);
        }
    }

    /** The version is reported only once it is durable: the primary builds on it. */
    private void report(Uplink uplink) {
        Response.Info info = new Response.Info(
                store.last(),
                store.acknowledged(),
                store.recovering(),
                store.tree().root(),
                store.tree().height(),
                store.objects(),
                leases.outstandingNanos(view.state()));
        store.sync(() -> uplink.send(info));
    }

    private void apply(Uplink uplink, Order.Repop repop) throws DamageException {
        Version expected = target != null ? target.position() : store.last();
        if ((target == null && !level) || !repop.previous().equals(expected)) {
            refuse(uplink, "a repop follows " + repop.previous() + ", but the copy is at " + expected);
            return;
        }
        LogEntry entry = LogEntry.decode(repop.entry());
        if (target != null) {
            // What a target skips stays stale, and its tree says so.
            boolean skip = isShortOfSpace()
                    && !(repop.change() instanceof Change.Remove || repop.change() instanceof Change.Unstage);
            target.onRepop(entry, skip ? new Change.None() : repop.change());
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

    private void catchUp(Uplink uplink, Order.CatchUp order) throws DamageException {
        List<Response.Gap> gaps = new ArrayList<>();
        for (ObjectState state : order.objects()) {
            byte[] meta = state.meta();
            if (meta != null && !ObjectMeta.decode(meta).isSmall()) {
                BitSet lacking = store.large().lacking(ObjectName.of(state.name()), new Manifest(state.body()));
                if (!lacking.isEmpty()) {
                    gaps.add(new Response.Gap(state.name(), lacking.toLongArray()));
                }
            }
        }
        if (!gaps.isEmpty()) {
            uplink.send(new Response.Lacking(gaps));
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

    private void refuse(Uplink uplink, String reason) {
        LOG.warn("PG {}: asking the primary to start over, since {}", view.id(), reason);
        uplink.send(new Response.Refused(reason));
        close();
    }
}
