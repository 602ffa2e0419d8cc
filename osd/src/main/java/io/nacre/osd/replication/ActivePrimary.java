package io.nacre.osd.replication;

import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.PgView;
import io.nacre.osd.ops.MissingObjectCheck;
import io.nacre.osd.ops.OpenUploads;
import io.nacre.osd.ops.ReadHandler;
import io.nacre.osd.ops.WriteChecks;
import io.nacre.osd.ops.WritePlan;
import io.nacre.osd.ops.WritePlanner;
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
import io.nacre.wire.Connection;
import io.nacre.wire.Role;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Serves clients from the end of a peering until the next one. */
final class ActivePrimary implements AutoCloseable {
    private final OsdContext osd;
    private final PgStore store;
    private final RecoveryScheduler healer;
    private final WriteStream stream;
    private final HeldReplies replies;
    private final RequestIndex requests;
    private final WritePlanner planner;
    private final MissingObjectCheck misses;
    private final ReadHandler reads;
    private final Scrubber scrubber;

    ActivePrimary(OsdContext osd, PgStore store, PgView view, List<Member> members, RecoveryScheduler healer) {
        this.osd = osd;
        this.store = store;
        this.healer = healer;
        this.stream = new WriteStream(osd, store, view, members, healer::forward, this::release);
        this.replies = new HeldReplies(new ReadLease(osd.clock(), members), osd.memory());
        this.requests = new RequestIndex(store, osd.limits().idsKept());
        this.planner = new WritePlanner(
                store, new OpenUploads(osd.clock(), osd.limits().uploadIdleNanos(), osd.memory()));
        this.misses = new MissingObjectCheck(osd.clock(), store);
        this.scrubber = new Scrubber(
                osd,
                store,
                view.state().acting(),
                (id, order) ->
                        members.stream().filter(member -> member.osd == id).forEach(member -> member.send(order)));
        this.reads = new ReadHandler(store, osd.limits().sliceObjects(), misses, scrubber);
    }

    Scrubber scrubber() {
        return scrubber;
    }

    void onRequest(Connection client, Request request, PoolSettings settings) {
        osd.pace().onClientRequest();
        if (!replies.hasRoomFor(client, request)) {
            answer(client, request, busy());
        } else if (request instanceof Request.Write write) {
            write(client, write, settings);
        } else if (request instanceof Request.Read read && read.op() instanceof ReadOp.Scrub scrub) {
            answer(
                    client,
                    request,
                    client.role().allows(Role.ADMIN) ? scrubber.poll(scrub) : new Outcome.Failed(Status.UNAUTHORISED));
        } else if (request instanceof Request.Read read) {
            // The store shows writes in flight, so the answer waits until all that it may show is acknowledged.
            Outcome outcome = reads.answer(read.op());
            long shown = outcome instanceof Outcome.Found found
                    ? found.version().counter()
                    : store.last().counter();
            replies.holdRead(client, read.id().sequence(), shown, outcome);
        }
    }

    int advance(PgView view) {
        OpenUploads.Expired expired = planner.uploads().expired();
        if (expired != null) {
            WriteResult result = new WriteResult(Status.UPLOAD_LOST, stream.nextVersion(), 0, 0);
            append(
                    new LogEntry(RequestIndex.NOBODY, result, expired.name()),
                    null,
                    new ObjectChange.Unstage(expired.upload()),
                    view.settings());
        }
        stream.advance();
        release();
        return scrubber.advance(
                view.map(), view.state().acting().containsAll(view.state().up()));
    }

    void abortUploads() {
        planner.uploads().abortAll();
    }

    @Override
    public void close() {
        stream.close();
        abortUploads();
        scrubber.close();
        replies.abandon("PG " + store.pg() + " is peering");
    }

    private void release() {
        replies.release(stream.committed());
    }

    private void write(Connection client, Request.Write write, PoolSettings settings) {
        WriteResult earlier = requests.find(write.id(), write.after());
        if (earlier != null) {
            replies.holdWrite(client, write.id().sequence(), earlier);
            return;
        }
        ObjectName name = ObjectName.of(write.name());
        Outcome refusal = refusal(write, name);
        if (refusal != null) {
            answer(client, write, refusal);
            return;
        }
        ObjectMeta old = store.reader().meta(name);
        WritePlan plan = plan(name, old, write.op(), settings);
        if (plan == null) {
            answer(client, write, ReadHandler.repairing(store.pg()));
            return;
        }
        append(new LogEntry(write.id(), plan.result(), name), old, plan.change(), settings);
        planner.uploads().attach(write.op(), plan.result().version(), client);
        replies.holdWrite(client, write.id().sequence(), plan.result());
    }

    /** Null if the write builds on damage that is being repaired. */
    private @Nullable WritePlan plan(ObjectName name, @Nullable ObjectMeta old, WriteOp op, PoolSettings settings) {
        boolean repairable;
        HashRange drift = old == null && planner.dependsOnObject(name, op) ? misses.driftAround(name) : null;
        if (drift != null) {
            repairable = scrubber.onDrift(drift);
        } else {
            try {
                return planner.plan(name, old, op, stream.nextVersion(), settings.chunkSize());
            } catch (DamageException e) {
                repairable = scrubber.onDamage(e);
            }
        }
        return repairable ? null : WritePlan.refused(Status.DAMAGED, stream.nextVersion());
    }

    /** Why this send cannot enter the log, if so. */
    private @Nullable Outcome refusal(Request.Write write, ObjectName name) {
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
        if (!stream.hasRoom() || store.congested() || planner.uploads().isEarly(write.op(), stream.committed())) {
            return busy();
        }
        if (scrubber.holdsWrites(name)) {
            return ReadHandler.repairing(store.pg());
        }
        return healer.holdsWrites(name)
                ? new Outcome.Retry(false, "PG " + store.pg() + " holds this write for a recovery")
                : null;
    }

    private void append(LogEntry entry, @Nullable ObjectMeta old, ObjectChange change, PoolSettings settings) {
        stream.append(entry, old, change, osd.logLength(settings));
        requests.add(entry);
    }

    private Outcome busy() {
        return new Outcome.Retry(false, "PG " + store.pg() + " is busy");
    }

    private void answer(Connection client, Request request, Outcome outcome) {
        client.send(new Reply(request.id().sequence(), stream.committed(), outcome));
    }
}
