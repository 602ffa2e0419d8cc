package io.nacre.osd.recovery;

import io.nacre.osd.context.OsdContext;
import io.nacre.osd.delta.Rebuilt;
import io.nacre.osd.delta.Responder;
import io.nacre.osd.peer.Order;
import io.nacre.osd.peer.Response;
import io.nacre.osd.peer.Uplink;
import io.nacre.osd.store.Change;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.osd.store.TreeScan;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.object.Version;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A stale copy while it is recovered. It is durably marked so until the seal, and logs no repop before that. */
public final class Target implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Target.class);
    private static final int DELETE_SLICES = 8;

    private final OsdContext osd;
    private final Supplier<PoolSettings> settings;
    private final PgStore store;
    private final Uplink primary;
    private final int slice;
    private final int logLength;
    private final Responder responder;
    private final Doomed doomed;
    private Version position;
    private int answersOwed;
    private @Nullable TreeScan recount;

    public Target(OsdContext osd, PgStore store, Uplink primary, Order.Recover order, Supplier<PoolSettings> settings) {
        this.osd = osd;
        this.settings = settings;
        this.store = store;
        this.primary = primary;
        this.slice = osd.tuning().sliceObjects();
        this.logLength = osd.logLength(settings.get());
        this.responder = new Responder(
                store.reader(), primary, osd.pieces(), osd.clock(), osd.tuning().pushBytes());
        this.doomed = new Doomed(store, slice, this::mayReusePieces);
        this.position = order.at();
        Transaction txn = store.begin();
        txn.markRecovering(true);
        if (store.tree().root() == 0) {
            txn.restartTree(order.height());
        }
        txn.commit();
    }

    /** The version of the last repop that arrived. */
    public Version position() {
        return position;
    }

    public void onRepop(LogEntry entry, Change change) {
        position = entry.version();
        Transaction txn = store.begin();
        try {
            txn.apply(entry.name(), store.reader().meta(entry.name()), change);
            txn.commit();
        } catch (DamageException e) {
            // A partial write to an object that is stale here. It stays stale, and the tree says so.
            LOG.debug("PG {}: skipped a repop: {}", store.pg(), e.getMessage());
        }
    }

    /** Returns whether the order ended the recovery. */
    public boolean onOrder(Order.Recovery order) throws DamageException {
        if (order instanceof Order.Compare compare) {
            doomed.delete();
            if (compare.recount() && recount == null) {
                recount = store.scan(HashRange.of(store.pg()), store.tree().height());
            }
            primary.send(new Response.Compared(compare.root() == store.tree().root()));
        } else if (order instanceof Order.Nodes nodes) {
            primary.send(new Response.Differing(
                    store.tree().nodes().differing(nodes.level(), nodes.nodes(), nodes.depth(), nodes.hashes())));
        } else if (order instanceof Order.Listing listing) {
            responder.tellIndex();
            primary.send(ListingDiff.apply(store, listing, DELETE_SLICES * slice, doomed));
        } else if (order instanceof Order.Offer offer) {
            BitSet lacking = store.large().lacking(ObjectName.of(offer.name()), new Manifest(offer.manifest()));
            primary.send(new Response.Lacking(List.of(new Response.Gap(offer.name(), lacking.toLongArray()))));
        } else if (order instanceof Order.Push push) {
            install(push.objects());
        } else if (order instanceof Order.Challenge challenge) {
            responder.onChallenge(challenge);
        } else if (order instanceof Order.Patch patch) {
            Rebuilt rebuilt = responder.onPatch(patch);
            stage(rebuilt.chunks());
            install(rebuilt.objects());
        } else if (order instanceof Order.Ping) {
            primary.send(new Response.Pong(osd.clock().busyNanos()));
        } else if (order instanceof Order.LogPart part) {
            append(part);
        } else if (order instanceof Order.Seal seal) {
            return seal(seal);
        }
        return false;
    }

    /** Like a push, they are answered once they are synced and the store has room for more. */
    public void onChunks(Order.Chunks chunks) throws DamageException {
        stage(List.of(chunks));
        answersOwed++;
    }

    public int advance() {
        if (!mayReusePieces()) {
            doomed.delete(); // Their successors may need the room.
        }
        for (; answersOwed > 0 && !store.congested(); answersOwed--) {
            store.sync(() -> primary.send(new Response.Stored()));
        }
        boolean searched = responder.advance(settings.get().delta() != DeltaMode.AUTO);
        if (recount == null) {
            return searched ? 1 : 0;
        }
        if (recount.advance(slice)) {
            Transaction txn = store.begin();
            txn.mend(recount.drifts());
            txn.commit();
            close();
        }
        return 1;
    }

    @Override
    public void close() {
        if (recount != null) {
            recount.close();
            recount = null;
        }
    }

    private boolean mayReusePieces() {
        return settings.get().delta() != DeltaMode.OFF
                && osd.pieces().size() > 0
                && osd.headroom().room().fullness() == Fullness.ROOMY;
    }

    private void stage(List<Order.Chunks> batches) throws DamageException {
        if (!batches.isEmpty()) {
            Transaction txn = store.begin();
            for (Order.Chunks chunks : batches) {
                txn.apply(ObjectName.of(chunks.name()), null, new Change.Stage(chunks.chunks()));
            }
            txn.commit();
        }
    }

    private void install(List<ObjectState> objects) {
        List<ObjectName> names = new ArrayList<>(objects.size());
        for (ObjectState object : objects) {
            names.add(ObjectName.of(object.name()));
        }
        List<@Nullable ObjectMeta> olds = store.reader().metas(names);
        Set<ObjectName> seen = new HashSet<>();
        Transaction txn = store.begin();
        for (int i = 0; i < names.size(); i++) {
            if (txn.isHeavy()) {
                txn.commit(); // The heap holds what it erases until then.
                txn = store.begin();
            }
            try {
                if (seen.add(names.get(i))) {
                    txn.install(names.get(i), olds.get(i), objects.get(i));
                }
            } catch (DamageException e) {
                LOG.warn("PG {}: dropped a push, which the next pass repeats: {}", store.pg(), e.getMessage());
            }
        }
        txn.commit();
        answersOwed++;
    }

    private void append(Order.LogPart part) {
        Transaction txn = store.begin();
        if (part.restartAfter() != null) {
            txn.resetLog(part.restartAfter());
        } else {
            txn.trimLog(logLength);
        }
        txn.log(part.entries(), part.through());
        txn.commit();
    }

    private boolean seal(Order.Seal seal) {
        if (seal.root() != store.tree().root() || !position.equals(store.last())) {
            primary.send(new Response.Compared(false));
            return false;
        }
        Transaction txn = store.begin();
        txn.markRecovering(false);
        txn.adopt(seal.history());
        txn.commit();
        store.sync(() -> primary.send(new Response.Sealed()));
        return true;
    }
}
