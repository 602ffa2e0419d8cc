package io.nacre.osd.replication;

import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.PgView;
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
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Connection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One PG on one OSD: its copy, and its part in the current interval. Whatever names another interval is refused. */
public final class Pg {
    private static final Logger LOG = LoggerFactory.getLogger(Pg.class);

    private final OsdContext osd;
    private final PgStore store;
    private final LeaseGrants leases;
    private final TreeMaintenance treeKeeper;
    private @Nullable PgView view;
    private @Nullable Primary primary;
    private @Nullable Follower follower;

    public Pg(OsdContext osd, PgStore store) {
        this(osd, store, new LeaseGrants(osd.clock()));
    }

    private Pg(OsdContext osd, PgStore store, LeaseGrants leases) {
        this.osd = osd;
        this.store = store;
        this.leases = leases;
        this.treeKeeper = new TreeMaintenance(osd, store);
    }

    public PgId id() {
        return store.pg();
    }

    public Version acknowledged() {
        return store.acknowledged();
    }

    public void onMap(PgView next) {
        if (view == null || view.interval() != next.interval()) {
            standDown();
            begin(next);
        }
        view = next;
        if (primary != null) {
            primary.onMap(next);
        } else if (follower != null) {
            follower.onMap(next);
        }
    }

    /** Ends this OSD's part in the interval. */
    public void standDown() {
        if (primary != null) {
            primary.close();
        }
        if (follower != null) {
            follower.close();
        }
        treeKeeper.close();
        primary = null;
        follower = null;
        view = null;
    }

    /** Ends this PG, and returns its children. The grants that it gave bind them too. */
    public List<Pg> split(OsdStore disk, int bits) {
        standDown();
        return disk.split(store, bits, osd.limits().idsKept()).stream()
                .map(child -> new Pg(osd, child, leases.copy()))
                .toList();
    }

    /** Ends the copies, and returns the PG that they make. They were quiet, so no lease of theirs is in use. */
    public static Pg merge(OsdStore disk, List<Pg> copies, PgView merged) {
        copies.forEach(Pg::standDown);
        Pg first = copies.get(0);
        boolean member = merged.state().acting().contains(first.osd.id());
        PgStore store = disk.merge(
                copies.stream().map(copy -> copy.store).toList(),
                merged.id(),
                member,
                merged.pool().reshape().epoch(),
                first.osd.limits().idsKept());
        return new Pg(first.osd, store, first.leases.copy());
    }

    public void destroy() {
        standDown();
        store.destroy();
    }

    /** Returns false if this OSD does not lead the PG in the request's interval. */
    public boolean onRequest(Connection client, Request request) {
        if (primary == null || !isCurrent(request.interval())) {
            return false;
        }
        primary.onRequest(client, request);
        return true;
    }

    /** Returns false if this OSD does not serve the PG in that interval. */
    public boolean mark(int interval, PrimaryMessage.Mark mark) {
        return primary != null && isCurrent(interval) && primary.mark(mark);
    }

    public void repair(int interval, HashRange range) {
        if (primary != null && isCurrent(interval)) {
            primary.onDrift(range);
        }
    }

    public void onStrayQuery(Connection connection, StrayQuery query) {
        if (primary != null && isCurrent(query.interval()) && primary.releases(query)) {
            connection.send(new StrayReleased(query.pg(), query.interval()));
        }
    }

    public void onOrder(Connection connection, ToFollower message) {
        if (follower != null && isCurrent(message.interval())) {
            follower.onOrder(connection, message);
        }
    }

    public void onResponse(ToPrimary message, int bytes) {
        if (primary != null && isCurrent(message.interval())) {
            primary.onResponse(message, bytes);
        }
    }

    public int advance(long treeBudgetBytes) {
        if (view == null) {
            return 0;
        }
        int work = primary != null ? primary.advance() : follower != null ? follower.advance() : 0;
        // Both sides of a recovery rely on their trees keeping the heights that they began with.
        if (view.state().acting().contains(osd.id()) && (primary == null || !primary.isRecovering())) {
            work += treeKeeper.advance(view.pool(), treeBudgetBytes);
        }
        return work;
    }

    public Optional<PgReport> report() {
        return primary == null ? Optional.empty() : Optional.of(primary.report());
    }

    private boolean isCurrent(int interval) {
        return view != null && view.interval() == interval;
    }

    private void begin(PgView next) {
        PgState state = next.state();
        boolean member = state.acting().contains(osd.id());
        leases.onInterval(member);
        if (member && state.lossAccepted() > store.last().interval()) {
            acceptLoss(state.lossAccepted());
        }

        if (state.primary() == osd.id()) {
            primary = new Primary(osd, store, next, leases);
        } else {
            follower = new Follower(osd, store, next, leases);
        }
    }

    /** An operator has made this copy the PG. Its history starts afresh, so no other copy can be log-recovered. */
    private void acceptLoss(int epoch) {
        LOG.warn("PG {}: accepting the loss; this copy's {} objects are now the PG", id(), store.objects());
        Transaction txn = store.begin();
        // Far above any lost counter, so that no client takes the new log for the rest of the old one.
        txn.resetLog(new Version(epoch, (long) epoch << Integer.SIZE));
        txn.markRecovering(false);
        txn.commit();
    }
}
