package io.nacre.osd.replication;

import io.nacre.osd.admission.OpenRequest;
import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.PgView;
import io.nacre.osd.context.RecoveryBudget;
import io.nacre.osd.ops.MissingObjectCheck;
import io.nacre.osd.ops.OpenUploads;
import io.nacre.osd.ops.ReadHandler;
import io.nacre.osd.ops.ReadResult;
import io.nacre.osd.ops.WriteChecks;
import io.nacre.osd.ops.WritePlan;
import io.nacre.osd.ops.WritePlanner;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.scrub.Scrubber;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Clock;
import io.nacre.wire.Role;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Serves clients from the end of a peering until the next one. */
final class ActivePrimary implements PrimaryState {
    private record FetchingRead(OpenRequest open, ReadResult.Fetching result) {}

    private final PgStore store;
    private final Quorum quorum;
    private final WriteStream stream;
    private final WaitingWrites waiting;
    private final Scrubber scrubber;
    private final DamageListener damage;
    private final RecoveryBudget recoveryBudget;
    private final ReadLease lease;
    private final HeldReplies replies;
    private final RequestIndex requests;
    private final WritePlanner planner;
    private final MissingObjectCheck misses;
    private final ReadHandler reads;

    /** The reads that wait for the disk. Admission bounds them, by their weight. */
    private final Deque<FetchingRead> fetching = new ArrayDeque<>();

    ActivePrimary(
            Clock clock,
            OsdLimits limits,
            RecoveryBudget recoveryBudget,
            PgStore store,
            Quorum quorum,
            WriteStream stream,
            WaitingWrites waiting,
            Scrubber scrubber,
            DamageListener damage) {
        this.store = store;
        this.quorum = quorum;
        this.stream = stream;
        this.waiting = waiting;
        this.scrubber = scrubber;
        this.damage = damage;
        this.recoveryBudget = recoveryBudget;
        this.lease = new ReadLease(clock, quorum);
        this.replies = new HeldReplies(lease);
        this.requests = new RequestIndex(store, limits.idsKept());
        this.planner = new WritePlanner(clock, store, new OpenUploads(clock, limits.uploadIdleNanos()));
        this.misses = new MissingObjectCheck(clock, store);
        this.reads = new ReadHandler(store, limits.sliceObjects(), misses, damage);
    }

    WaitingWrites waiting() {
        return waiting;
    }

    Admission answerAsk() {
        return waiting.stall().isEmpty()
                ? new Admission.Turn(quorum.acknowledged())
                : new Admission.Declined(waiting.stallReason());
    }

    void read(OpenRequest open, Request.Read read) {
        if (!admit(open)) {
            return;
        }
        if (read.op() instanceof ReadOp.Scrub scrub) {
            boolean allowed = open.client().role().allows(Role.ADMIN);
            answer(open, allowed ? scrubber.poll(scrub) : new Outcome.Failed(Status.UNAUTHORISED));
            return;
        }
        ReadResult result = reads.answer(read.id().client(), read.op());
        if (result instanceof ReadResult.Fetching pending && !pending.range().isDone()) {
            open.weigh(pending.range().weight());
            fetching.add(new FetchingRead(open, pending));
        } else {
            hold(open, result.outcome());
        }
    }

    /** Rule 6: the store shows writes in flight, so the answer waits until all that it may show is acknowledged. */
    private void hold(OpenRequest open, Outcome outcome) {
        long shown = outcome instanceof Outcome.Found found
                ? found.version().counter()
                : store.last().counter();
        replies.holdRead(open, shown, outcome);
    }

    /** Answers a write that cannot enter the log, and puts any other among those that wait to {@link #start}. */
    void accept(OpenRequest open, Request.Write write) {
        if (!admit(open)) {
            return;
        }
        // Rule 7: a retry gets the first result, and no sooner than the first send would have.
        WriteResult earlier = requests.find(write.id(), write.after());
        if (earlier != null) {
            replies.holdWrite(open, earlier);
            return;
        }
        // Rule 7: an earlier send may have applied among the writes whose ids are gone.
        if (!requests.remembersAllAfter(write.after()) && !waiting.contains(write.id())) {
            answer(open, new Outcome.Forgotten());
            return;
        }
        ObjectName name = ObjectName.of(write.name());
        Status fault = WriteChecks.fault(store.pg(), name, write.op());
        if (fault != null || lacksSpace(name, write.op())) {
            answer(open, new Outcome.Failed(fault == null ? Status.FULL : fault));
        } else if (!waiting.stall().isEmpty()) {
            open.turnAway(waiting.stallReason());
        } else {
            waiting.add(new WaitingWrites.Entry(open, write, name));
        }
    }

    /** Returns the repop if the write entered the log, since a recovery's target needs it too. */
    PrimaryMessage.@Nullable Repop start(WaitingWrites.Entry entry, PoolSettings settings, boolean heldForRecovery) {
        OpenRequest open = entry.open();
        Request.Write write = entry.write();
        ObjectName name = entry.name();
        Outcome refusal = refusal(write, name, heldForRecovery);
        if (refusal != null) {
            answer(open, refusal);
            return null;
        }
        ObjectMeta old = store.reader().meta(name);
        WritePlan plan = plan(name, old, write.op(), settings);
        if (plan == null) {
            answer(open, ReadHandler.repairing(store.pg()));
            return null;
        }
        PrimaryMessage.Repop repop =
                append(new LogEntry(write.id(), plan.result(), name), old, plan.change(), settings);
        planner.uploads().attach(write.op(), plan.result().version(), open.client());
        replies.holdWrite(open, plan.result());
        return repop;
    }

    /** Removes the staged chunks of one upload that was aborted, if there is one, and returns that write's repop. */
    PrimaryMessage.@Nullable Repop clearExpiredUpload(PoolSettings settings) {
        OpenUploads.Expired expired = planner.uploads().expired();
        if (expired == null) {
            return null;
        }
        var result = new WriteResult(Status.UPLOAD_LOST, stream.nextVersion(), 0, 0);
        return append(
                new LogEntry(RequestIndex.NOBODY, result, expired.name()),
                null,
                new ObjectChange.Unstage(expired.upload()),
                settings);
    }

    void onMessage(FollowerSession session, FollowerMessage message) {
        if (message instanceof FollowerMessage.Grant grant) {
            lease.onGrant(session, grant);
        } else if (message instanceof FollowerMessage.Examined examined) {
            scrubber.onReply(session.follower().id(), examined.job(), examined.answer());
        }
    }

    int advance(PgView view) {
        while (!fetching.isEmpty() && fetching.element().result.range().isDone()) {
            FetchingRead read = fetching.remove();
            hold(read.open, read.result.outcome());
        }
        stream.advance(this::releaseReplies);
        releaseReplies();
        waiting.advance();
        if (!waiting.stall().isEmpty()) {
            replies.shed(waiting.stallReason());
        }
        return scrubber.advance(
                view.map(), view.state().acting().containsAll(view.state().up()));
    }

    void abortUploads() {
        planner.uploads().abortAll();
    }

    void close() {
        stream.close();
        abortUploads(); // Rule 9.
        scrubber.close();
        String reason = "PG " + store.pg() + " is peering";
        replies.abandon(reason);
        fetching.forEach(read -> read.open.turnAway(reason));
        fetching.clear();
        waiting.turnAway(reason);
    }

    private boolean admit(OpenRequest open) {
        recoveryBudget.onClientRequest();
        if (replies.hasRoom()) {
            return true;
        }
        answer(open, busy());
        return false;
    }

    private void releaseReplies() {
        replies.release(quorum.acknowledged());
    }

    /** Null if the write builds on damage that is being repaired. */
    private @Nullable WritePlan plan(ObjectName name, @Nullable ObjectMeta old, WriteOp op, PoolSettings settings) {
        boolean repairable;
        HashRange drift = old == null && planner.dependsOnObject(name, op) ? misses.driftAround(name) : null;
        if (drift != null) {
            repairable = damage.onDrift(drift);
        } else {
            try {
                return planner.plan(name, old, op, stream.nextVersion(), settings.chunkSize());
            } catch (DamageException e) {
                repairable = damage.onDamage(e);
            }
        }
        return repairable ? null : WritePlan.refused(Status.DAMAGED, stream.nextVersion());
    }

    /** Why this send cannot enter the log, if so. */
    private @Nullable Outcome refusal(Request.Write write, ObjectName name, boolean heldForRecovery) {
        if (lacksSpace(name, write.op())) {
            return new Outcome.Failed(Status.FULL);
        }
        // Rule 9: an upload's commit is early until every member has synced its chunks.
        if (planner.uploads().isEarly(write.op(), quorum.acknowledged())) {
            return busy();
        }
        if (scrubber.holdsWrites(name)) {
            return ReadHandler.repairing(store.pg());
        }
        return heldForRecovery
                ? new Outcome.Retry(false, "PG " + store.pg() + " holds this write for a recovery")
                : null;
    }

    private boolean lacksSpace(ObjectName name, WriteOp op) {
        return stream.isOutOfSpace()
                && WriteChecks.grows(op, () -> store.reader().meta(name));
    }

    private PrimaryMessage.Repop append(
            LogEntry entry, @Nullable ObjectMeta old, ObjectChange change, PoolSettings settings) {
        PrimaryMessage.Repop repop = stream.append(entry, old, change, settings);
        requests.add(entry);
        return repop;
    }

    private Outcome busy() {
        return new Outcome.Retry(false, "PG " + store.pg() + " is busy");
    }

    private void answer(OpenRequest open, Outcome outcome) {
        open.reply(quorum.acknowledged(), outcome);
    }
}
