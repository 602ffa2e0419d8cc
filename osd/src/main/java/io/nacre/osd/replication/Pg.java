package io.nacre.osd.replication;

import io.nacre.osd.admission.OpenRequest;
import io.nacre.osd.context.Invariants;
import io.nacre.osd.context.PgView;
import io.nacre.osd.ops.ReadCost;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.StrayQuery;
import io.nacre.osd.peer.StrayReleased;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.peer.ToPrimary;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.OsdStore;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Connection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One PG on one OSD: its copy, and its role in the current interval. Whatever names another interval is refused. */
public final class Pg {
    private static final Logger LOG = LoggerFactory.getLogger(Pg.class);

    private final int self;
    private final PgFactory factory;
    private final PgStore store;
    private final LeaseGrants leases;
    private final TreeMaintenance tree;

    /** Null while the OSD is down, or the copy is a stray. */
    private @Nullable PgRole role;

    Pg(int self, PgFactory factory, PgStore store, LeaseGrants leases, TreeMaintenance tree) {
        this.self = self;
        this.factory = factory;
        this.store = store;
        this.leases = leases;
        this.tree = tree;
    }

    public PgId id() {
        return store.pg();
    }

    public Version acknowledged() {
        return store.acknowledged();
    }

    /** Rule 3: nothing of one interval's role survives into the next. */
    public void onMap(PgView next) {
        store.setExtentThreshold(next.settings().extentThreshold());
        if (role != null && role.view().interval() == next.interval()) {
            role.onMap(next);
        } else {
            standDown();
            role = begin(next);
        }
    }

    /** Ends this OSD's part in the interval. */
    public void standDown() {
        if (role != null) {
            role.close();
            role = null;
        }
        tree.close();
    }

    /** Ends this PG, and returns its children. The leases that it granted bind them too (rules 6 and 10). */
    public List<Pg> split(OsdStore disk, int bits, int idsKept) {
        standDown();
        return disk.split(store, bits, idsKept).stream()
                .map(child -> factory.pg(child, leases.copy()))
                .toList();
    }

    /** Ends the copies, and returns the PG that they make. They were quiet, so no lease of theirs is in use (rule 10). */
    public static Pg merge(OsdStore disk, List<Pg> copies, PgView merged, int idsKept) {
        copies.forEach(Pg::standDown);
        Pg first = copies.get(0);
        PgStore store = disk.merge(
                copies.stream().map(copy -> copy.store).toList(),
                merged.id(),
                merged.isMember(first.self),
                merged.pool().reshape().epoch(),
                idsKept);
        return first.factory.pg(store, first.leases.copy());
    }

    public void destroy() {
        if (role != null) {
            throw Invariants.broken(
                    8,
                    id(),
                    "a copy is to be removed while it has a role in interval "
                            + role.view().interval());
        }
        store.destroy();
    }

    /** Returns false if this OSD does not lead the PG in the request's interval. */
    public boolean onRequest(OpenRequest open, Request request) {
        if (roleIn(request.interval()) instanceof Primary primary) {
            primary.onRequest(open, request);
            return true;
        }
        return false;
    }

    /** Null if this OSD does not lead the PG in that interval. */
    public @Nullable Admission answer(Admission.Ask ask) {
        return roleIn(ask.interval()) instanceof Primary primary ? primary.answerAsk() : null;
    }

    /** How much memory the read would take now. */
    public int replyBytes(ReadOp op) {
        return ReadCost.of(store, op);
    }

    /** Returns false if this OSD does not serve the PG in that interval. */
    public boolean mark(int interval, PrimaryMessage.Mark mark) {
        return roleIn(interval) instanceof Primary primary && primary.mark(mark);
    }

    public void repair(int interval, HashRange range) {
        if (roleIn(interval) instanceof Primary primary) {
            primary.repair(range);
        }
    }

    public void onStrayQuery(Connection connection, StrayQuery query) {
        if (roleIn(query.interval()) instanceof Primary primary && primary.releases(query)) {
            connection.send(new StrayReleased(query.pg(), query.interval()));
        }
    }

    public void onMessage(Connection connection, ToFollower message) {
        if (roleIn(message.interval()) instanceof Follower follower) {
            follower.onMessage(connection, message);
        }
    }

    public void onMessage(ToPrimary message, int bytes) {
        if (roleIn(message.interval()) instanceof Primary primary) {
            primary.onMessage(message, bytes);
        }
    }

    public int advance(long treeBudgetBytes) {
        if (role == null) {
            return 0;
        }
        int work = role.advance();
        // Both sides of a recovery rely on their trees keeping the heights that they began with.
        if (role.view().isMember(self) && !(role instanceof Primary primary && primary.isRecovering())) {
            work += tree.advance(role.view().pool(), treeBudgetBytes);
        }
        return work;
    }

    public Optional<PgReport> report() {
        return role instanceof Primary primary ? Optional.of(primary.report()) : Optional.empty();
    }

    /** Rule 3: a message counts only in the interval that it names. */
    private @Nullable PgRole roleIn(int interval) {
        return role != null && role.view().interval() == interval ? role : null;
    }

    private PgRole begin(PgView view) {
        leases.onInterval(view.isMember(self));
        if (view.isMember(self) && view.state().lossAccepted() > store.last().interval()) {
            acceptLoss(view.state().lossAccepted());
        }
        return view.state().primary() == self
                ? factory.primary(store, view, leases)
                : factory.follower(store, view, leases);
    }

    /** An operator has made this copy the PG. Its history starts afresh, so no other copy can be log-recovered. */
    private void acceptLoss(int epoch) {
        LOG.warn("PG {}: accepting the loss; this copy's {} objects are now the PG", id(), store.objects());
        Transaction txn = store.begin();
        // Far above any lost counter, so that no client takes the new log for the rest of the old one (rule 7).
        txn.resetLog(new Version(epoch, (long) epoch << Integer.SIZE));
        txn.markRecovering(false);
        txn.commit();
    }
}
