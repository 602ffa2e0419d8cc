package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.RequestId;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Clock;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/**
 * Carries each call to its PG's primary until it is answered or its time is up.
 *
 * <p>A write keeps its id, so that it applies once. A reply does not say which send of an id it answers, so the sends
 * are counted: the write is known to have had no effect only once each of them has been turned away. A read takes a
 * new id for each send, and so never accepts an earlier send's reply.
 */
final class CallDispatcher {
    private static final long SWEEP_NS = 20_000_000;
    private static final long IDLE_NS = 5_000_000_000L;
    private static final long UNUSED_NS = 10_000_000_000L;

    private final Clock clock;
    private final ClientTuning tuning;
    private final MonitorClient monitors;
    private final OsdLinks links;
    private final long clientId;
    private final Map<PgId, PgCallQueue> queues = new TreeMap<>();
    private final Set<PgCallQueue> busy = new LinkedHashSet<>();
    private final Map<Long, PgCall> bySequence = new HashMap<>();
    private long lastSequence;
    private long sweptNs;
    private long busyNs;

    CallDispatcher(Env env, ClientTuning tuning, MonitorClient monitors) {
        clock = env.clock();
        this.tuning = tuning;
        this.monitors = monitors;
        links = new OsdLinks(env.network(), this::transmit);
        clientId = env.random().nextLong();
        sweptNs = clock.nanoTime();
    }

    /** Never calls back before it returns. */
    void submit(PgCall call) {
        ClusterMap map = monitors.map();
        Pool pool = map == null ? null : map.pool(call.pool);
        if (map == null || pool == null) {
            monitors.awaitPool(call.pool, call.sinceNs, call.done.after(found -> submit(call)));
            return;
        }
        PgCallQueue queue =
                queues.computeIfAbsent(pool.pgOf(call.hash), pg -> new PgCallQueue(pg, PgRoute.of(map, pool, pg)));
        if (call.body instanceof PgCall.Write write) {
            probeIfIdle(queue, call, write.name());
            call.behindProbe = queue.probe != null;
        }
        call.queue = queue;
        queue.backlog.add(call);
        busy.add(queue);
    }

    void onMap(ClusterMap map) {
        long nowNs = clock.nanoTime();
        links.closeOutdated(map).forEach(link -> onLost(link, "osd." + link.osd.id() + " restarted"));
        for (PgCallQueue queue : List.copyOf(queues.values())) {
            Pool pool = map.pool(queue.pg.pool());
            if (pool != null && map.pg(queue.pg) != null) {
                queue.follow(PgRoute.of(map, pool, queue.pg), nowNs);
                continue;
            }
            queues.remove(queue.pg);
            for (PgCall call : queue.calls()) {
                if (pool != null) {
                    // A split or merge keeps the request ids and lowers no counter, so the call goes on as it is.
                    call.detach();
                    call.hurry(nowNs);
                    queue.remove(call);
                    submit(call);
                } else if (call.mayHaveApplied()) {
                    fail(call, call.unknown("its pool was removed"));
                } else {
                    release(call);
                    submit(call);
                }
            }
        }
    }

    void onClosed(Connection connection, CloseReason reason) {
        OsdLinks.Link link = links.remove(connection);
        if (link != null) {
            String how = reason.name().toLowerCase(Locale.ROOT).replace('_', ' ');
            onLost(link, "osd.%d at %s cannot be reached (%s)".formatted(link.osd.id(), link.osd.address(), how));
        }
    }

    void onReply(Connection connection, Reply reply) {
        PgCall call = bySequence.get(reply.sequence());
        PgCallQueue queue = call == null ? null : call.queue;
        if (call == null || queue == null) {
            return;
        }
        queue.committed = Math.max(queue.committed, reply.committed());
        Outcome outcome = reply.outcome();
        if (outcome instanceof Outcome.Written) {
            answer(queue, call, outcome); // An id has one result, whichever send reports it.
            return;
        }
        if (!(outcome instanceof Outcome.Retry retry && retry.maybeApplied())) {
            call.doubtfulSends--;
        }
        if (call.link == null || !call.link.connection.equals(connection)) {
            return;
        }
        if (outcome instanceof Outcome.Retry retry) {
            postpone(queue, call, retry.reason());
        } else if (call.mayHaveApplied()) {
            fail(call, call.unknown("the primary no longer knows what became of an earlier attempt"));
        } else if (outcome instanceof Outcome.Forgotten) {
            onForgotten(queue, call);
        } else {
            answer(queue, call, outcome);
        }
    }

    /** Returns whether the message says that a queue moves. */
    boolean onAdmission(Connection connection, Admission message) {
        OsdLinks.Link link = links.find(connection);
        if (link == null) {
            return false;
        }
        if (message instanceof Admission.Turn turn) {
            link.turns.onTurn(turn.committed());
        } else if (message instanceof Admission.Window window) {
            link.turns.onWindow(window.bytes());
        } else if (message instanceof Admission.Declined declined) {
            PgCall call = link.turns.onDeclined();
            if (call != null) {
                postpone(Objects.requireNonNull(call.queue), call, declined.reason());
            }
        } else if (message instanceof Admission.AsksQueued) {
            link.turns.forEachWaiting(this::excuseWait);
            return true;
        } else if (message instanceof Admission.Queued queued) {
            PgCall call = bySequence.get(queued.sequence());
            if (call != null && link.equals(call.link)) {
                excuseWait(call);
                return true;
            }
        }
        return false;
    }

    boolean isIdle() {
        return busy.isEmpty();
    }

    /** Spares an idle client and its OSDs the keep-alives. The next call connects again. */
    void closeUnusedLinks() {
        if (busy.isEmpty() && clock.nanoTime() - busyNs >= UNUSED_NS) {
            links.closeAll();
        }
    }

    int doWork() {
        if (busy.isEmpty()) {
            return 0;
        }
        long nowNs = clock.nanoTime();
        busyNs = nowNs;
        if (nowNs - sweptNs >= SWEEP_NS) {
            sweptNs = nowNs;
            List.copyOf(busy).forEach(queue -> expire(queue, nowNs));
        }
        int sent = 0;
        for (Iterator<PgCallQueue> each = busy.iterator(); each.hasNext(); ) {
            PgCallQueue queue = each.next();
            if (queue.isIdle()) {
                each.remove();
            } else {
                sent += pump(queue, nowNs);
            }
        }
        return sent;
    }

    /**
     * A write that is lost on its way to a dead primary is in doubt, and stays so if its {@code after} is too old for the
     * next one. So the first write after a pause follows a read, which finds a live primary and a recent counter.
     */
    private void probeIfIdle(PgCallQueue queue, PgCall write, String name) {
        if (queue.probe != null || (queue.answered && clock.nanoTime() - queue.answeredNs < IDLE_NS)) {
            return;
        }
        Callback<PgCall.Answer> done = Callback.of(answer -> queue.probe = null, failure -> queue.probe = null);
        queue.probe = new PgCall(write.pool, write.hash, new PgCall.Read(new ReadOp.Stat(name)), write.sinceNs, done);
        submit(queue.probe);
    }

    private int pump(PgCallQueue queue, long nowNs) {
        int sent = 0;
        if (queue.hasUnsent) {
            queue.hasUnsent = false;
            for (PgCall call : queue.window) {
                sent += call.link == null ? send(queue, call, nowNs) : 0;
            }
        }
        for (PgCall call = queue.admit(); call != null; call = queue.admit()) {
            // Waiting behind calls that were answered is not waiting for the cluster.
            call.sinceNs = waitingSince(queue, call);
            call.dueNs = nowNs;
            sent += send(queue, call, nowNs);
        }
        return sent;
    }

    private int send(PgCallQueue queue, PgCall call, long nowNs) {
        OsdInfo primary = queue.route.primary();
        boolean serves = queue.route.obstacle() == null || call.isDescribe();
        call.behindProbe &= queue.probe != null;
        boolean due = !call.behindProbe && nowNs - call.dueNs >= 0 && !isLate(call.sinceNs, nowNs);
        OsdLinks.Link link = primary != null && serves && due ? links.to(primary) : null;
        if (link == null || !link.hasRoom()) {
            queue.hasUnsent = true;
            return 0;
        }
        call.link = link;
        call.queuedNs = nowNs;
        if (call.body instanceof PgCall.Write) {
            link.turns.submit(call);
        } else {
            transmit(call);
        }
        return 1;
    }

    private void transmit(PgCall call) {
        PgCallQueue queue = Objects.requireNonNull(call.queue);
        if (call.sequence == 0 || call.body instanceof PgCall.Read) {
            dropId(call);
            call.sequence = ++lastSequence;
            call.after = queue.committed;
            bySequence.put(call.sequence, call);
        }
        var id = new RequestId(clientId, call.sequence);
        int interval = queue.route.state().interval();
        Request request = call.body instanceof PgCall.Write write
                ? new Request.Write(id, queue.pg, interval, call.after, write.name(), write.op())
                : new Request.Read(id, queue.pg, interval, ((PgCall.Read) call.body).op());
        if (Objects.requireNonNull(call.link).connection.send(request) > 0) {
            call.doubtfulSends++;
        }
    }

    /** Time in a moving queue does not count. Time between sends does, so a call that is always turned away ends. */
    private void excuseWait(PgCall call) {
        long nowNs = clock.nanoTime();
        call.sinceNs += nowNs - call.queuedNs;
        call.queuedNs = nowNs;
        PgCallQueue queue = Objects.requireNonNull(call.queue);
        queue.movedNs = nowNs;
        if (call.equals(queue.probe)) {
            for (PgCall write : queue.window) {
                if (write.behindProbe && call.sinceNs - write.sinceNs > 0) {
                    write.sinceNs = call.sinceNs;
                }
            }
        }
    }

    private void onForgotten(PgCallQueue queue, PgCall call) {
        if (call.doubtfulSends > 0 && call.body instanceof PgCall.Write write && write.op() instanceof WriteOp.Stage) {
            answer(queue, call, new Outcome.Failed(Status.UPLOAD_LOST));
            return;
        }
        // This reply brought a recent counter, so the next send has every chance.
        boolean first = call.isFirstTry();
        dropId(call);
        postpone(queue, call, "its log moves on faster than this client's requests arrive");
        if (first) {
            call.dueNs = clock.nanoTime();
        }
    }

    private void onLost(OsdLinks.Link link, String reason) {
        for (PgCallQueue queue : busy) {
            for (PgCall call : queue.window) {
                if (link.equals(call.link)) {
                    postpone(queue, call, reason);
                }
            }
        }
    }

    private void postpone(PgCallQueue queue, PgCall call, String reason) {
        call.detach();
        queue.setback = reason;
        call.backOff(clock.nanoTime());
        queue.hasUnsent = true;
    }

    private void expire(PgCallQueue queue, long nowNs) {
        for (PgCall call : List.copyOf(queue.window)) {
            if (isLate(call.sinceNs, nowNs)) {
                timeOut(queue, call);
            }
        }
        while (!queue.backlog.isEmpty() && isLate(waitingSince(queue, queue.backlog.element()), nowNs)) {
            timeOut(queue, queue.backlog.element());
        }
    }

    private void timeOut(PgCallQueue queue, PgCall call) {
        String reason = queue.route.obstacle();
        if (reason == null) {
            reason = queue.setback.isEmpty()
                    ? "osd." + queue.route.state().primary() + " did not answer"
                    : queue.setback;
        }
        String why = "PG %s did not serve within %s: %s".formatted(queue.pg, tuning.timeoutText(), reason);
        fail(
                call,
                call.mayHaveApplied()
                        ? call.unknown(why)
                        : new NacreException.Unavailable("pool '" + call.pool + "': " + why + "; see 'osdctl status'"));
    }

    private long waitingSince(PgCallQueue queue, PgCall call) {
        return queue.answered && queue.movedNs - call.sinceNs > 0 ? queue.movedNs : call.sinceNs;
    }

    private boolean isLate(long sinceNs, long nowNs) {
        return nowNs - sinceNs >= tuning.timeout().toNanos();
    }

    private void answer(PgCallQueue queue, PgCall call, Outcome outcome) {
        queue.setback = "";
        queue.answered = true;
        queue.answeredNs = clock.nanoTime();
        queue.movedNs = queue.answeredNs;
        release(call);
        call.done.succeed(new PgCall.Answer(queue.pg, outcome));
    }

    private void fail(PgCall call, NacreException failure) {
        release(call);
        call.done.fail(failure);
    }

    private void release(PgCall call) {
        call.detach();
        dropId(call);
        if (call.queue != null) {
            call.queue.remove(call);
        }
    }

    private void dropId(PgCall call) {
        bySequence.remove(call.sequence);
        call.sequence = 0;
        call.doubtfulSends = 0;
    }
}
