package io.nacre.osd.recovery;

import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.SpaceMonitor;
import io.nacre.osd.delta.ChallengeResponder;
import io.nacre.osd.delta.IndexedPieces;
import io.nacre.osd.delta.RebuiltObjects;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.PrimarySession;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.osd.store.TreeScan;
import io.nacre.osd.transfer.ChunkTransfer;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Clock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A stale copy while it is recovered. Until the seal its record says so, since its log then says nothing about its
 * objects, and it logs no repop.
 */
public final class RecoveryTarget implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RecoveryTarget.class);
    private static final int DELETE_SLICES = 8;

    private final Clock clock;
    private final SpaceMonitor space;
    private final IndexedPieces pieces;
    private final Supplier<PoolSettings> settings;
    private final PgStore store;
    private final PrimarySession primary;
    private final int slice;
    private final int logLength;
    private final ChallengeResponder responder;
    private final DeferredDeletes deferred;
    private Version position;
    private int answersOwed;
    private @Nullable TreeScan recount;

    RecoveryTarget(
            Clock clock,
            OsdLimits limits,
            SpaceMonitor space,
            IndexedPieces pieces,
            PgStore store,
            PrimarySession primary,
            PrimaryMessage.Recover message,
            Supplier<PoolSettings> settings) {
        this.clock = clock;
        this.space = space;
        this.pieces = pieces;
        this.settings = settings;
        this.store = store;
        this.primary = primary;
        this.slice = limits.sliceObjects();
        this.logLength = limits.logLength(settings.get());
        this.responder = new ChallengeResponder(store.reader(), primary, pieces, clock, limits.pushBytes());
        this.deferred = new DeferredDeletes(store, slice, this::mayReusePieces);
        this.position = message.at();
        Transaction txn = store.begin();
        txn.markRecovering(true);
        if (store.tree().root() == 0) {
            txn.restartTree(message.height());
        }
        txn.commit();
    }

    /** The version of the last repop that arrived. */
    public Version position() {
        return position;
    }

    public void onRepop(LogEntry entry, ObjectChange change) {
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

    /** Returns whether the message ended the recovery. */
    public boolean onMessage(PrimaryMessage.Recovery message) throws DamageException {
        if (message instanceof PrimaryMessage.Compare compare) {
            deferred.delete();
            if (compare.recount() && recount == null) {
                recount = store.scan(HashRange.of(store.pg()), store.tree().height());
            }
            primary.send(
                    new FollowerMessage.Compared(compare.root() == store.tree().root()));
        } else if (message instanceof PrimaryMessage.Nodes nodes) {
            primary.send(new FollowerMessage.Differing(
                    store.tree().nodes().differing(nodes.level(), nodes.nodes(), nodes.depth(), nodes.hashes())));
        } else if (message instanceof PrimaryMessage.Listing listing) {
            responder.tellIndex();
            primary.send(ListingDiff.apply(store, listing, DELETE_SLICES * slice, deferred));
        } else if (message instanceof PrimaryMessage.Offer offer) {
            long[] lacking = ChunkTransfer.lacking(store, offer.name(), offer.manifest());
            primary.send(new FollowerMessage.Lacking(List.of(new FollowerMessage.Gap(offer.name(), lacking))));
        } else if (message instanceof PrimaryMessage.Push push) {
            install(push.objects());
        } else if (message instanceof PrimaryMessage.Challenge challenge) {
            responder.onChallenge(challenge);
        } else if (message instanceof PrimaryMessage.Patch patch) {
            RebuiltObjects rebuilt = responder.onPatch(patch);
            stage(rebuilt.chunks());
            install(rebuilt.objects());
        } else if (message instanceof PrimaryMessage.Ping) {
            primary.send(new FollowerMessage.Pong(clock.busyNanos()));
        } else if (message instanceof PrimaryMessage.LogPart part) {
            append(part);
        } else if (message instanceof PrimaryMessage.Seal seal) {
            return seal(seal);
        }
        return false;
    }

    /** Like a push, they are answered once they are synced and the store has room for more. */
    public void onChunks(PrimaryMessage.Chunks chunks) throws DamageException {
        stage(List.of(chunks));
        answersOwed++;
    }

    public int advance() {
        if (!mayReusePieces()) {
            deferred.delete(); // No rebuild will read them, and the objects to come may need the room.
        }
        for (; answersOwed > 0 && !store.congested(); answersOwed--) {
            store.sync(() -> primary.send(new FollowerMessage.Stored()));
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
                && pieces.size() > 0
                && space.room().fullness() == Fullness.ROOMY;
    }

    private void stage(List<PrimaryMessage.Chunks> batches) throws DamageException {
        if (!batches.isEmpty()) {
            Transaction txn = store.begin();
            for (PrimaryMessage.Chunks chunks : batches) {
                txn.apply(ObjectName.of(chunks.name()), null, new ObjectChange.Stage(chunks.chunks()));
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
                txn.commit(); // An open transaction keeps its list of erased chunks on the heap.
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

    private void append(PrimaryMessage.LogPart part) {
        Transaction txn = store.begin();
        if (part.restartAfter() != null) {
            txn.resetLog(part.restartAfter());
        } else {
            txn.trimLog(logLength);
        }
        txn.log(part.entries(), part.through());
        txn.commit();
    }

    private boolean seal(PrimaryMessage.Seal seal) {
        if (seal.root() != store.tree().root() || !position.equals(store.last())) {
            primary.send(new FollowerMessage.Compared(false));
            return false;
        }
        Transaction txn = store.begin();
        txn.markRecovering(false);
        txn.adopt(seal.history());
        txn.commit();
        store.sync(() -> primary.send(new FollowerMessage.Sealed())); // Rule 4: only after the sync.

        return true;
    }
}
