package io.nacre.osd.replication;

import io.nacre.osd.context.ClientMemory;
import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.PgView;
import io.nacre.osd.context.RecoveryBudget;
import io.nacre.osd.ops.MissingObjectCheck;
import io.nacre.osd.ops.OpenUploads;
import io.nacre.osd.ops.ReadHandler;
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
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Clock;
import io.nacre.wire.Connection;
import io.nacre.wire.Role;
import org.jspecify.annotations.Nullable;

/** Serves clients from the end of a peering until the next one. */
final class ActivePrimary implements PrimaryState {
    private final PgStore store;
    private final Quorum quorum;
    private final WriteStream stream;
    private final Scrubber scrubber;
    private final DamageListener damage;
    private final RecoveryBudget recoveryBudget;
    private final ReadLease lease;
    private final HeldReplies replies;
    private final RequestIndex requests;
    private final WritePlanner planner;
    private final MissingObjectCheck misses;
    private final ReadHandler reads;

    ActivePrimary(
            Clock clock,
            OsdLimits limits,
            ClientMemory memory,
            RecoveryBudget recoveryBudget,
            PgStore store,
            Quorum quorum,
            WriteStream stream,
            Scrubber scrubber,
            DamageListener damage) {
        this.store = store;
        this.quorum = quorum;
        this.stream = stream;
        this.scrubber = scrubber;
        this.damage = damage;
        this.recoveryBudget = recoveryBudget;
        this.lease = new ReadLease(clock, quorum);
        this.replies = new HeldReplies(lease, memory);
        this.requests = new RequestIndex(store, limits.idsKept());
        this.planner = new WritePlanner(store, new OpenUploads(clock, limits.uploadIdleNanos(), memory));
        this.misses = new MissingObjectCheck(clock, store);
        this.reads = new ReadHandler(store, limits.sliceObjects(), misses, damage);
    }

    void read(Connection client, Request.Read read) {
        if (!admit(client, read)) {
            return;
        }
        if (read.op() instanceof ReadOp.Scrub scrub) {
            answer(
                    client,
                    read,
                    client.role().allows(Role.ADMIN) ? scrubber.poll(scrub) : new Outcome.Failed(Status.UNAUTHORISED));
            return;
        }
        // Rule 6: the store shows writes in flight, so the answer waits until all that it may show is acknowledged.
        Outcome outcome = reads.answer(read.op());
        long shown = outcome instanceof Outcome.Found found
                ? found.version().counter()
                : store.last().counter();
        replies.holdRead(client, read.id().sequence(), shown, outcome);
    }

    /** Returns the repop if the write entered the log, since a recovery's target needs it too. */
    PrimaryMessage.@Nullable Repop write(
            Connection client, Request.Write write, ObjectName name, PoolSettings settings, boolean heldForRecovery) {
        if (!admit(client, write)) {
            return null;
        }
        // Rule 7: a retry gets the first result, and no sooner than the first send would have.
        WriteResult earlier = requests.find(write.id(), write.after());
        if (earlier != null) {
            replies.holdWrite(client, write.id().sequence(), earlier);
            return null;
        }

        Outcome refusal = refusal(write, name, heldForRecovery);
        if (refusal != null) {
            answer(client, write, refusal);
            return null;
        }
        ObjectMeta old = store.reader().meta(name);
        WritePlan plan = plan(name, old, write.op(), settings);
        if (plan == null) {
            answer(client, write, ReadHandler.repairing(store.pg()));
            return null;
        }
        PrimaryMessage.Repop repop =
                append(new LogEntry(write.id(), plan.result(), name), old, plan.change(), settings);
        planner.uploads().attach(write.op(), plan.result().version(), client);
        replies.holdWrite(client, write.id().sequence(), plan.result());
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
        stream.advance(this::releaseReplies);
        releaseReplies();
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
        replies.abandon("PG " + store.pg() + " is peering");
    }

    private boolean admit(Connection client, Request request) {
        recoveryBudget.onClientRequest();
        if (replies.hasRoomFor(client, request)) {
            return true;
        }
        answer(client, request, busy());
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
        // Rule 7: an earlier send may have applied among the writes whose ids are gone.
        if (!requests.remembersAllAfter(write.after())) {
            return new Outcome.Forgotten();
        }
        Status fault = WriteChecks.fault(store.pg(), name, write.op());
        if (fault != null) {
            return new Outcome.Failed(fault);
        }
        if (stream.isOutOfSpace()) {
            if (WriteChecks.grows(write.op(), () -> store.reader().meta(name))) {
                return new Outcome.Failed(Status.FULL);
            }
        } else if (stream.mayOutrunSpace()) {
            return busy();
        }
        // Rule 9: an upload's commit is early until every member has synced its chunks.
        if (!stream.hasRoom() || store.congested() || planner.uploads().isEarly(write.op(), quorum.acknowledged())) {
            return busy();
        }
        if (scrubber.holdsWrites(name)) {
            return ReadHandler.repairing(store.pg());
        }
        return heldForRecovery
                ? new Outcome.Retry(false, "PG " + store.pg() + " holds this write for a recovery")
                : null;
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

    private void answer(Connection client, Request request, Outcome outcome) {
        client.send(new Reply(request.id().sequence(), quorum.acknowledged(), outcome));
    }
}
