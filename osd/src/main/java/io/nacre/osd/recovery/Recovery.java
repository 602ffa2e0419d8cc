package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.Channel;
import io.nacre.osd.peer.Order;
import io.nacre.osd.peer.Response;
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
        void onSealing(Channel channel);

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
    private final Channel channel;
    private final DamageListener damage;
    private final Listener listener;
    private final Tally tally = new Tally();
    private final Pusher pusher;
    private Step step = Step.QUERYING;
    private RecoveryRecord.Method method = RecoveryRecord.Method.MERKLE;
    private @Nullable Pass pass;
    private @Nullable LogShipper log;
    private Response.@Nullable Info target;
    /** Holds only until the first pass has pushed what it names. */
    private Outage outage = Outage.UNKNOWN;

    private int targetHeight;
    private long startedAt;
    private long restingSince;
    private long repairsBeforeDescent = -1;
    private long sealedCounter;
    private long deletedBeforePass;
    private boolean withheld;

    /** The channel's query is on its way. */
    public Recovery(
            OsdContext osd, PgStore store, PgView view, Channel channel, DamageListener damage, Listener listener) {
        this.osd = osd;
        this.store = store;
        this.view = view;
        this.channel = channel;
        this.damage = damage;
        this.listener = listener;
        this.pusher = new Pusher(osd, store, channel, view.settings(), tally, damage);
    }

    public Channel channel() {
        return channel;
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
        long guess = Math.max(0, Math.min(store.objects(), missed) - tally.pushed);
        return pass != null ? pass.objectsLeft(guess) : tally.examined == 0 ? guess : 0;
    }

    /** Walks what is queued, so it is for reports and not for every turn. Null until the recovery has begun. */
    public @Nullable RecoveryProgress progress() {
        if (!isStreaming()) {
            return null;
        }
        DirtyCells cells = new DirtyCells(store.pg());
        if (pass != null) {
            pass.markPending(cells);
        } else if (step == Step.RESTING || (step == Step.COMPARING && tally.repairs() == 0)) {
            cells.markAll();
        }
        return new RecoveryProgress(method, tally.examined, tally.pushed, cells.words());
    }

    public int advance() {
        int copies = view.map().liveCopies(view.state());
        if (step == Step.QUEUED && osd.pace().sources().take(store.pg(), copies)) {
            channel.send(new Order.Reserve(copies));
            step = Step.RESERVING;
        }
        // A PG that cannot serve has no clients to be fair to.
        return isStreaming() ? osd.pace().run(copies < view.settings().minSize(), this::work) : 0;
    }

    private int work() {
        if (channel.isFull()) {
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

    public void onResponse(Response response, int bytes) {
        if (response instanceof Response.Room room) {
            channel.onRoom(room);
        } else if (response instanceof Response.Info info) {
            target = info;
            step = Step.QUEUED;
            if (isTargetShortOfSpace() && info.root() == 0 && store.objects() > 0) {
                channel.abandon(); // It has nothing to delete.
            } else if (info.root() == store.tree().root() && choose(info) != RecoveryRecord.Method.FULL) {
                // Nothing is to be pushed. Thousands of such PGs would otherwise file through a few slots.
                begin(info);
            }
        } else if (response instanceof Response.Reserved) {
            begin(Objects.requireNonNull(target));
        } else if (!pusher.onResponse(response, bytes)) {
            tally.discoveryBytes += bytes;
            if (response instanceof Response.Differing differing) {
                Objects.requireNonNull(pass).onDiffering(differing);
            } else if (response instanceof Response.Want want) {
                Objects.requireNonNull(pass).onWant(affordable(want));
            } else if (response instanceof Response.Compared compared) {
                onCompared(compared.equal());
            } else if (response instanceof Response.Sealed) {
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
            outage = Outage.UNKNOWN;
        }
    }

    private void begin(Response.Info target) {
        startedAt = osd.now();
        targetHeight = target.root() == 0 ? store.tree().height() : target.height();
        log = new LogShipper(store, osd.tuning().sliceObjects(), target.last());
        method = choose(target);
        if (method != RecoveryRecord.Method.FULL && hasTrustedLog(target)) {
            // A target that is short of space must get its deletions first.
            long maxBytes = channel.room().fullness() == Fullness.ROOMY
                    ? view.settings().pieceSize()
                    : -1;
            outage = new Outage(target.last(), store.last(), maxBytes);
        }
        LOG.info(
                "PG {}: recovering osd.{} from {} to {} by {}",
                store.pg(),
                channel.follower().id(),
                target.last(),
                store.last(),
                method);
        tally.discoveryBytes += channel.send(new Order.Recover(store.last(), targetHeight));
        switch (method) {
            case LOG -> search(new LogLister(store, osd.tuning().sliceObjects(), tally, outage), null);
            case FULL -> {
                RangeLister lister = rangeLister();
                lister.add(HashRange.of(store.pg()));
                search(lister, null);
            }
            case MERKLE -> {
                tally.searchRounds = 1;
                compare(false);
            }
        }
    }

    private RecoveryRecord.Method choose(Response.Info target) {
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
    private boolean hasTrustedLog(Response.Info target) {
        return !channel.follower().wentBack()
                && !target.recovering()
                && target.last().interval() >= view.pool().reshape().epoch();
    }

    private void search(Lister lister, @Nullable Descent descent) {
        pass = new Pass(store, channel, tally, pusher, osd.tuning(), lister, descent);
        step = Step.SEARCHING;
        deletedBeforePass = tally.deleted;
        withheld = false;
    }

    private RangeLister rangeLister() {
        return new RangeLister(store, osd.tuning().sliceObjects(), tally, damage, outage);
    }

    private void compare(boolean recount) {
        tally.discoveryBytes += channel.send(new Order.Compare(store.tree().root(), recount));
        step = Step.COMPARING;
    }

    public boolean isTargetShortOfSpace() {
        return view.isTooFullToRecover(channel.room().fullness());
    }

    /** A target that is short of space gets no data, but still its listings: what they delete may be what fills it. */
    private Response.Want affordable(Response.Want want) {
        if (!isTargetShortOfSpace() || want.positions().length == 0) {
            return want;
        }
        withheld = true;
        return new Response.Want(new int[0], new byte[0], want.deleted());
    }

    private void onCompared(boolean equal) {
        if (step == Step.SEALING) {
            listener.onUnsealed();
        }
        if (equal) {
            step = Step.SHIPPING_LOG;
        } else if (withheld && tally.deleted == deletedBeforePass) {
            channel.abandon();
        } else if (repairsBeforeDescent == tally.repairs()) {
            step = Step.RESTING;
            restingSince = osd.now();
            // It may wait for good, and what it still does is slight, so other PGs get its slots.
            osd.pace().sources().release(store.pg());
        } else {
            repairsBeforeDescent = tally.repairs();
            RangeLister lister = rangeLister();
            int bottom = Math.min(store.tree().height(), targetHeight)
                    - (osd.pace().prefersSequential() ? LEVELS_SPARED_ON_HDD : 0);
            search(lister, new Descent(store, osd.tuning(), tally, Math.max(0, bottom), lister::add));
        }
    }

    /** The last part and the seal leave in one turn, so that no write falls between them. */
    private void shipLog(LogShipper shipper) {
        for (int parts = 0; parts < MAX_LOG_PARTS_PER_TURN && !shipper.isLevel(); parts++) {
            tally.dataBytes += channel.send(shipper.next());
        }
        if (shipper.isLevel()) {
            listener.onSealing(channel);
            tally.discoveryBytes += channel.send(new Order.Seal(store.tree().root(), store.history()));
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
                channel.follower().id(),
                method,
                store.objects(),
                tally.examined,
                tally.pushed,
                tally.deleted,
                tally.discoveryBytes,
                tally.dataBytes,
                tally.searchRounds,
                osd.now() - startedAt,
                pusher.deltaRecord());
        listener.onSealed(sealedCounter, record);
    }
}
