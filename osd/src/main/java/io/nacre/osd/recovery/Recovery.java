package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.BackfillMethod;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.RecoveryProgress;
import io.nacre.protocol.monitor.RecoveryRecord;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The primary's side of one attempt to recover one target. It keeps no cursor: the target's tree is the progress, so a
 * new attempt repeats nothing that arrived.
 */
public final class Recovery implements AutoCloseable {
    /** What replication must do as a recovery ends. */
    public interface Listener {
        /** From now on, acknowledge nothing that the target has not. */
        void onSealing(FollowerSession session);

        /** The roots differed after all: stop waiting for the target. */
        void onUnsealed();

        /** The target has synced everything up to the counter, with its log and without its mark. */
        void onSealed(long counter, RecoveryRecord record);
    }

    private enum Step {
        QUERYING,
        QUEUED,
        RESERVING,
        COMPARING,
        SEARCHING,
        RESTING,
        SHIPPING_LOG,
        SEALING,
        DONE
    }

    private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

    private static final int MAX_LOG_PARTS_PER_TURN = 4;

    /** On a hard disk a seek costs more than listing the 16 leaves around a dirty one. */
    private static final int LEVELS_SPARED_ON_HDD = 4;

    /** The pause after a pass that mended nothing, as when the primary's own damage awaits repair. */
    private static final long REST_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final OsdContext osd;
    private final PgStore store;
    private final PgView view;
    private final FollowerSession session;
    private final DamageListener damage;
    private final Listener listener;
    private final RecoveryCounters counters = new RecoveryCounters();
    private final Pusher pusher;
    private Step step = Step.QUERYING;
    private RecoveryRecord.Method method = RecoveryRecord.Method.MERKLE;
    private @Nullable RecoveryPass pass;
    private @Nullable LogShipper log;
    private FollowerMessage.@Nullable Info target;
    /** Holds only until the first pass has pushed what it names. */
    private MissedWrites missedWrites = MissedWrites.UNKNOWN;

    private int targetHeight;
    private long startedAt;
    private long restingSince;
    private long repairsBeforeDescent = -1;
    private long sealedCounter;
    private long deletedBeforePass;
    private boolean withheld;

    /** The channel's query is on its way. */
    public Recovery(
            OsdContext osd,
            PgStore store,
            PgView view,
            FollowerSession session,
            DamageListener damage,
            Listener listener) {
        this.osd = osd;
        this.store = store;
        this.view = view;
        this.session = session;
        this.damage = damage;
        this.listener = listener;
        this.pusher = new Pusher(osd, store, session, view.settings(), counters, damage);
    }

    public FollowerSession session() {
        return session;
    }

    /** Whether the target must get every repop. */
    public boolean isStreaming() {
        return log != null;
    }

    public boolean holdsWrites(ObjectName name) {
        // A paused push would hold them for good. It takes another round instead.
        return !osd.pace().isPaused() && pusher.holdsWrites(name);
    }

    public long objectsLeft() {
        if (target == null) {
            return 0;
        }
        long missed = Math.max(store.last().counter() - target.last().counter(), store.objects() - target.objects());
        long guess = Math.max(0, Math.min(store.objects(), missed) - counters.pushed);
        return pass != null ? pass.objectsLeft(guess) : counters.examined == 0 ? guess : 0;
    }

    /** Walks what is queued, so it is for reports and not for every turn. Null until the recovery has begun. */
    public @Nullable RecoveryProgress progress() {
        if (!isStreaming()) {
            return null;
        }
        DirtyCells cells = new DirtyCells(store.pg());
        if (pass != null) {
            pass.markPending(cells);
        } else if (step == Step.RESTING || (step == Step.COMPARING && counters.repairs() == 0)) {
            cells.markAll();
        }
        return new RecoveryProgress(method, counters.examined, counters.pushed, cells.words());
    }

    public int advance() {
        int copies = view.map().liveCopies(view.state());
        if (step == Step.QUEUED && osd.pace().sources().take(store.pg(), copies)) {
            session.send(new PrimaryMessage.Reserve(copies));
            step = Step.RESERVING;
        }
        // A PG that cannot serve has no clients to be fair to.
        return isStreaming() ? osd.pace().run(copies < view.settings().minSize(), this::work) : 0;
    }

    private int work() {
        if (session.isFull()) {
            return 0;
        }
        if (pass != null) {
            int steps = pass.advance();
            if (pass.isDone()) {
                endPass();
                compare(false);
            }
            return steps;
        }
        if (step == Step.RESTING && osd.now() - restingSince >= REST_NANOS) {
            repairsBeforeDescent = -1;
            compare(true);
        } else if (step == Step.SHIPPING_LOG) {
            shipLog(Objects.requireNonNull(log));
            return 1;
        }
        return 0;
    }

    public void onResponse(FollowerMessage response, int bytes) {
        if (response instanceof FollowerMessage.Room room) {
            session.onRoom(room);
        } else if (response instanceof FollowerMessage.Info info) {
            target = info;
            step = Step.QUEUED;
            if (isTargetShortOfSpace() && info.root() == 0 && store.objects() > 0) {
                session.abandon(); // It has nothing to delete.
            } else if (info.root() == store.tree().root() && choose(info) != RecoveryRecord.Method.FULL) {
                // Nothing is to be pushed. Thousands of such PGs would otherwise file through a few slots.
                begin(info);
            }
        } else if (response instanceof FollowerMessage.Reserved) {
            begin(Objects.requireNonNull(target));
        } else if (!pusher.onResponse(response, bytes)) {
            counters.discoveryBytes += bytes;
            if (response instanceof FollowerMessage.Differing differing) {
                Objects.requireNonNull(pass).onDiffering(differing);
            } else if (response instanceof FollowerMessage.Want want) {
                Objects.requireNonNull(pass).onWant(affordable(want));
            } else if (response instanceof FollowerMessage.Compared compared) {
                onCompared(compared.equal());
            } else if (response instanceof FollowerMessage.Sealed) {
                finish();
            }
        }
    }

    @Override
    public void close() {
        endPass();
        pusher.close();
        osd.pace().sources().release(store.pg());
    }

    private void endPass() {
        if (pass != null) {
            pass.close();
            pass = null;
            missedWrites = MissedWrites.UNKNOWN;
        }
    }

    private void begin(FollowerMessage.Info target) {
        startedAt = osd.now();
        targetHeight = target.root() == 0 ? store.tree().height() : target.height();
        log = new LogShipper(store, osd.limits().sliceObjects(), target.last());
        method = choose(target);
        if (method != RecoveryRecord.Method.FULL && hasTrustedLog(target)) {
            // A target that is short of space must get its deletions first.
            long maxBytes = session.room().fullness() == Fullness.ROOMY
                    ? view.settings().pieceSize()
                    : -1;
            missedWrites = new MissedWrites(target.last(), store.last(), maxBytes);
        }
        LOG.info(
                "PG {}: recovering osd.{} from {} to {} by {}",
                store.pg(),
                session.follower().id(),
                target.last(),
                store.last(),
                method);
        counters.discoveryBytes += session.send(new PrimaryMessage.Recover(store.last(), targetHeight));
        switch (method) {
            case LOG -> search(new LogLister(store, osd.limits().sliceObjects(), counters, missedWrites), null);
            case FULL -> {
                RangeLister lister = rangeLister();
                lister.add(HashRange.of(store.pg()));
                search(lister, null);
            }
            case MERKLE -> {
                counters.searchRounds = 1;
                compare(false);
            }
        }
    }

    private RecoveryRecord.Method choose(FollowerMessage.Info target) {
        PoolSettings settings = view.settings();
        if (target.root() == 0 && store.tree().root() != 0) {
            return RecoveryRecord.Method.FULL;
        }
        long behind = store.last().counter() - target.last().counter();
        if (hasTrustedLog(target)
                && settings.logEntries() > 0
                && behind <= settings.logEntries()
                && store.log().continues(target.last())) {
            return RecoveryRecord.Method.LOG;
        }
        return settings.backfill() == BackfillMethod.FULL ? RecoveryRecord.Method.FULL : RecoveryRecord.Method.MERKLE;
    }

    /** A store that went back is judged by its tree alone. */
    private boolean hasTrustedLog(FollowerMessage.Info target) {
        return !session.follower().wentBack()
                && !target.recovering()
                && target.last().interval() >= view.pool().reshape().epoch();
    }

    private void search(Lister lister, @Nullable TreeDescent descent) {
        pass = new RecoveryPass(store, session, counters, pusher, osd.limits(), lister, descent);
        step = Step.SEARCHING;
        deletedBeforePass = counters.deleted;
        withheld = false;
    }

    private RangeLister rangeLister() {
        return new RangeLister(store, osd.limits().sliceObjects(), counters, damage, missedWrites);
    }

    private void compare(boolean recount) {
        counters.discoveryBytes +=
                session.send(new PrimaryMessage.Compare(store.tree().root(), recount));
        step = Step.COMPARING;
    }

    public boolean isTargetShortOfSpace() {
        return view.isTooFullToRecover(session.room().fullness());
    }

    /** A target that is short of space gets no data, but still its listings: what they delete may be what fills it. */
    private FollowerMessage.Want affordable(FollowerMessage.Want want) {
        if (!isTargetShortOfSpace() || want.positions().length == 0) {
            return want;
        }
        withheld = true;
        return new FollowerMessage.Want(new int[0], new byte[0], want.deleted());
    }

    private void onCompared(boolean equal) {
        if (step == Step.SEALING) {
            listener.onUnsealed();
        }
        if (equal) {
            step = Step.SHIPPING_LOG;
        } else if (withheld && counters.deleted == deletedBeforePass) {
            session.abandon();
        } else if (repairsBeforeDescent == counters.repairs()) {
            step = Step.RESTING;
            restingSince = osd.now();
            // It may wait for good, and what it still does is slight, so other PGs get its slots.
            osd.pace().sources().release(store.pg());
        } else {
            repairsBeforeDescent = counters.repairs();
            RangeLister lister = rangeLister();
            int bottom = Math.min(store.tree().height(), targetHeight)
                    - (osd.pace().prefersSequential() ? LEVELS_SPARED_ON_HDD : 0);
            search(lister, new TreeDescent(store, osd.limits(), counters, Math.max(0, bottom), lister::add));
        }
    }

    /** The last part and the seal leave in one turn, so that no write falls between them. */
    private void shipLog(LogShipper shipper) {
        for (int parts = 0; parts < MAX_LOG_PARTS_PER_TURN && !shipper.isLevel(); parts++) {
            counters.dataBytes += session.send(shipper.next());
        }
        if (shipper.isLevel()) {
            listener.onSealing(session);
            counters.discoveryBytes +=
                    session.send(new PrimaryMessage.Seal(store.tree().root(), store.history()));
            sealedCounter = store.last().counter();
            step = Step.SEALING;
        }
    }

    private void finish() {
        step = Step.DONE;
        close();
        RecoveryRecord record = new RecoveryRecord(
                store.poolName(),
                store.pg(),
                session.follower().id(),
                method,
                store.objects(),
                counters.examined,
                counters.pushed,
                counters.deleted,
                counters.discoveryBytes,
                counters.dataBytes,
                counters.searchRounds,
                osd.now() - startedAt,
                pusher.deltaRecord());
        listener.onSealed(sealedCounter, record);
    }
}
