package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.Invariants;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.PgView;
import io.nacre.osd.context.RecoveryBudget;
import io.nacre.osd.delta.Challenger;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.recovery.RecoveryState.Comparing;
import io.nacre.osd.recovery.RecoveryState.Querying;
import io.nacre.osd.recovery.RecoveryState.Queued;
import io.nacre.osd.recovery.RecoveryState.Reserving;
import io.nacre.osd.recovery.RecoveryState.Resting;
import io.nacre.osd.recovery.RecoveryState.Sealed;
import io.nacre.osd.recovery.RecoveryState.Sealing;
import io.nacre.osd.recovery.RecoveryState.Searching;
import io.nacre.osd.recovery.RecoveryState.ShippingLog;
import io.nacre.osd.recovery.RecoveryState.Streaming;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.monitor.RecoveryProgress;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.wire.Clock;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The primary's side of one attempt to recover one target. It keeps no cursor: the target's tree is the progress, so a
 * new attempt repeats nothing that arrived.
 */
public final class Recovery implements AutoCloseable {
    /** The target has synced every write up to {@code counter}, with its log, and is no longer marked as recovering. */
    public record Result(long counter, RecoveryRecord record) {}

    private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);
    private static final int MAX_LOG_PARTS_PER_TURN = 4;
    private static final long REST_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** On a hard disk a seek costs more than listing the 16 leaves around a dirty one. */
    private static final int LEVELS_SPARED_ON_HDD = 4;

    private final Clock clock;
    private final OsdLimits limits;
    private final RecoveryBudget budget;
    private final PgStore store;
    private final PgView view;
    private final FollowerSession session;
    private final LinkProbe link;
    private final RecoveryCounters counters;
    private final DamageListener damage;
    private final DeltaChoice deltaChoice;
    private final Challenger challenger;
    private final Pusher pusher;
    private RecoveryState state = new Querying();

    /** The session's query is on its way. */
    Recovery(
            Clock clock,
            OsdLimits limits,
            RecoveryBudget budget,
            PgStore store,
            PgView view,
            FollowerSession session,
            LinkProbe link,
            RecoveryCounters counters,
            DamageListener damage) {
        this.clock = clock;
        this.limits = limits;
        this.budget = budget;
        this.store = store;
        this.view = view;
        this.session = session;
        this.link = link;
        this.counters = counters;
        this.damage = damage;
        this.deltaChoice = new DeltaChoice(view.settings(), link);
        this.challenger = new Challenger(store.reader());
        var window = new PushWindow(limits, session, budget.bytes(), link, challenger, counters);
        this.pusher = new Pusher(
                window,
                challenger,
                new SmallObjectPusher(store, window, deltaChoice, challenger, counters, damage),
                new LargeObjectPusher(
                        store.reader(),
                        session.follower().id(),
                        limits.pushWindowBytes(),
                        window,
                        deltaChoice,
                        challenger),
                damage);
    }

    public FollowerSession session() {
        return session;
    }

    /** Whether the target must get every repop. */
    public boolean isStreaming() {
        return state instanceof Streaming;
    }

    /** If so, the caller must await the target and {@link #seal} it in this turn, so that no write falls between. */
    public boolean isReadyToSeal() {
        return state instanceof ShippingLog shipping && shipping.plan().log().isLevel() && maySend();
    }

    public boolean isSealing() {
        return state instanceof Sealing;
    }

    /** Null until the target is sealed. */
    public @Nullable Result result() {
        return state instanceof Sealed sealed ? sealed.result() : null;
    }

    public boolean isTargetShortOfSpace() {
        return view.isTooFullToRecover(session.room().fullness());
    }

    public boolean holdsWrites(ObjectName name) {
        // While recovery is paused, held writes would wait for ever. They go through, and the object is pushed again.
        return !budget.isPaused() && pusher.holdsWrites(name);
    }

    public long objectsLeft() {
        FollowerMessage.Info target = state instanceof Streaming streaming
                ? streaming.plan().target()
                : state instanceof Queued queued
                        ? queued.target()
                        : state instanceof Reserving reserving ? reserving.target() : null;
        if (target == null) {
            return 0;
        }
        long missed = Math.max(store.last().counter() - target.last().counter(), store.objects() - target.objects());
        long guess = Math.max(0, Math.min(store.objects(), missed) - counters.pushed);
        return state instanceof Searching searching
                ? searching.pass().objectsLeft(guess)
                : counters.examined == 0 ? guess : 0;
    }

    /** Walks what is queued, so it is for reports and not for every turn. Null until the recovery has begun. */
    public @Nullable RecoveryProgress progress() {
        if (!(state instanceof Streaming streaming)) {
            return null;
        }
        DirtyCells cells = new DirtyCells(store.pg());
        if (state instanceof Searching searching) {
            searching.pass().markPending(cells);
        } else if (state instanceof Resting || (state instanceof Comparing && counters.repairs() == 0)) {
            cells.markAll();
        }
        return new RecoveryProgress(streaming.plan().method(), counters.examined, counters.pushed, cells.words());
    }

    public int advance() {
        int copies = view.map().liveCopies(view.state());
        if (state instanceof Queued queued && budget.sources().take(store.pg(), copies)) {
            session.send(new PrimaryMessage.Reserve(copies));
            enter(new Reserving(queued.target()));
        }
        // A PG that cannot serve has no clients to be fair to.
        return isStreaming() ? budget.run(copies < view.settings().minSize(), this::work) : 0;
    }

    public void seal() {
        if (!(state instanceof ShippingLog shipping) || !shipping.plan().log().isLevel()) {
            throw Invariants.broken(4, store.pg(), "a target is to be sealed before it has the whole log");
        }
        counters.discoveryBytes +=
                session.send(new PrimaryMessage.Seal(store.tree().root(), store.history()));
        enter(new Sealing(shipping.plan(), store.last().counter()));
    }

    public void onMessage(FollowerMessage message, int bytes) {
        if (message instanceof FollowerMessage.Refused) {
            session.abandon();
        } else if (message instanceof FollowerMessage.Room room) {
            session.onRoom(room);
        } else if (message instanceof FollowerMessage.Info info) {
            onInfo(info);
        } else if (message instanceof FollowerMessage.Reserved && state instanceof Reserving reserving) {
            begin(plan(reserving.target()));
        } else if (onDataMessage(message, bytes)) {
            counters.dataBytes += bytes;
            counters.returnedBytes += bytes;
        } else {
            counters.discoveryBytes += bytes;
            onSearchMessage(message);
        }
    }

    @Override
    public void close() {
        if (state instanceof Searching searching) {
            searching.pass().close();
        }
        link.close();
        budget.sources().release(store.pg());
    }

    private void enter(RecoveryState next) {
        if (!next.mayFollow(state)) {
            throw Invariants.illegalTransition(store.pg(), state, next);
        }
        if (state instanceof Searching searching) {
            searching.pass().close();
        }
        state = next;
    }

    private boolean maySend() {
        return !budget.isPaused() && !session.isFull();
    }

    private int work() {
        if (!maySend()) {
            return 0;
        }
        if (state instanceof Searching searching) {
            int steps = searching.pass().advance();
            if (searching.pass().isDone()) {
                compare(searching.plan().afterPass(), searching.pass().next(), false);
            }
            return steps;
        }
        if (state instanceof Resting resting && clock.nanoTime() - resting.since() >= REST_NANOS) {
            compare(resting.plan(), RecoveryPass.Next.DESCEND, true);
        } else if (state instanceof ShippingLog shipping) {
            LogShipper log = shipping.plan().log();
            for (int parts = 0; parts < MAX_LOG_PARTS_PER_TURN && !log.isLevel(); parts++) {
                counters.dataBytes += session.send(log.next());
            }
            return 1;
        }
        return 0;
    }

    private void onInfo(FollowerMessage.Info target) {
        if (isTargetShortOfSpace() && target.root() == 0 && store.objects() > 0) {
            session.abandon(); // It may only be sent deletions, and has nothing to delete.
            return;
        }
        // With nothing to push, thousands of PGs would otherwise file through a few slots.
        RecoveryPlan plan = target.root() == store.tree().root() ? plan(target) : null;
        if (plan != null && plan.method() != RecoveryRecord.Method.FULL) {
            begin(plan);
        } else {
            enter(new Queued(target));
        }
    }

    private RecoveryPlan plan(FollowerMessage.Info target) {
        return RecoveryPlan.of(store, view, session, target, limits.sliceObjects(), clock.nanoTime());
    }

    private void begin(RecoveryPlan plan) {
        LOG.info(
                "PG {}: recovering osd.{} from {} to {} by {}",
                store.pg(),
                session.follower().id(),
                plan.target().last(),
                store.last(),
                plan.method());
        counters.discoveryBytes += session.send(new PrimaryMessage.Recover(store.last(), plan.targetHeight()));
        switch (plan.method()) {
            case LOG -> search(plan, new LogLister(store, limits.sliceObjects(), counters, plan.missed()), null);
            case FULL -> {
                RangeLister lister = rangeLister(plan);
                lister.add(HashRange.of(store.pg()));
                search(plan, lister, null);
            }
            case MERKLE -> {
                counters.searchRounds = 1;
                compare(plan, RecoveryPass.Next.DESCEND, false);
            }
        }
    }

    private boolean onDataMessage(FollowerMessage message, int bytes) {
        if (message instanceof FollowerMessage.Index index) {
            deltaChoice.onIndex(index);
        } else if (message instanceof FollowerMessage.Pong pong) {
            link.onPong(pong);
        } else {
            return pusher.onMessage(message, bytes);
        }
        return true;
    }

    private void onSearchMessage(FollowerMessage message) {
        if (message instanceof FollowerMessage.Differing differing && state instanceof Searching searching) {
            searching.pass().onDiffering(differing);
        } else if (message instanceof FollowerMessage.Want want && state instanceof Searching searching) {
            searching.pass().onWant(want, !isTargetShortOfSpace());
        } else if (message instanceof FollowerMessage.Compared compared && state instanceof Comparing comparing) {
            onCompared(comparing, compared.equal());
        } else if (message instanceof FollowerMessage.Compared && state instanceof Sealing sealing) {
            descend(sealing.plan());
        } else if (message instanceof FollowerMessage.Sealed && state instanceof Sealing sealing) {
            close();
            enter(new Sealed(new Result(sealing.counter(), record(sealing.plan()))));
        } else {
            throw Invariants.illegalTransition(store.pg(), state, message);
        }
    }

    private void compare(RecoveryPlan plan, RecoveryPass.Next ifUnequal, boolean recount) {
        counters.discoveryBytes +=
                session.send(new PrimaryMessage.Compare(store.tree().root(), recount));
        enter(new Comparing(plan, ifUnequal));
    }

    private void onCompared(Comparing comparing, boolean equal) {
        if (equal) {
            enter(new ShippingLog(comparing.plan()));
            return;
        }
        switch (comparing.ifUnequal()) {
            case DESCEND -> descend(comparing.plan());
            case GIVE_UP -> session.abandon();
            case REST -> {
                enter(new Resting(comparing.plan(), clock.nanoTime()));
                // It may rest for good, and does little meanwhile, so other PGs get its slot.
                budget.sources().release(store.pg());
            }
        }
    }

    private void descend(RecoveryPlan plan) {
        RangeLister lister = rangeLister(plan);
        int bottom = Math.min(store.tree().height(), plan.targetHeight())
                - (budget.prefersSequential() ? LEVELS_SPARED_ON_HDD : 0);
        search(plan, lister, new TreeDescent(store, limits, counters, Math.max(0, bottom), lister::add));
    }

    private RangeLister rangeLister(RecoveryPlan plan) {
        return new RangeLister(store, limits.sliceObjects(), counters, damage, plan.missed());
    }

    private void search(RecoveryPlan plan, Lister lister, @Nullable TreeDescent descent) {
        enter(new Searching(plan, new RecoveryPass(store, session, counters, pusher, link, limits, lister, descent)));
    }

    private RecoveryRecord record(RecoveryPlan plan) {
        return new RecoveryRecord(
                store.poolName(),
                store.pg(),
                session.follower().id(),
                plan.method(),
                store.objects(),
                counters.examined,
                counters.pushed,
                counters.deleted,
                counters.discoveryBytes,
                counters.dataBytes,
                counters.searchRounds,
                clock.nanoTime() - plan.startedAt(),
                challenger.record(counters.returnedBytes, deltaChoice.indexState()));
    }
}
