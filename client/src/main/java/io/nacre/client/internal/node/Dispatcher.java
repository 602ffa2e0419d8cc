package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.Pool;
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
import java.util.Set;
import java.util.TreeMap;

/**
 * Carries each call to its PG's primary until it is answered or its time is up.
 *
 * <p>A write keeps its id, so that it applies once. A reply does not say which send of an id it answers, so the sends
 * are counted: the write is known to have had no effect only once each of them has been turned away. A read takes a
 * new id for each send, and so never accepts an earlier send's reply.
 */
final class Dispatcher {
    private static final long SWEEP_NS = 20_000_000;
    private static final long IDLE_NS = 5_000_000_000L;

    private final Clock clock;
    private final ClientTuning tuning;
    private final Monitors monitors;
    private final Links links;
    private final long clientId;
    private final Map<PgId, Lane> lanes = new TreeMap<>();
    private final Set<Lane> busy = new LinkedHashSet<>();
    private final Map<Long, Call> bySequence = new HashMap<>();
    private long lastSequence;
    private long sweptNs;

    Dispatcher(Env env, ClientTuning tuning, Monitors monitors) {
        clock = env.clock();
        this.tuning = tuning;
        this.monitors = monitors;
        links = new Links(env.network());
        clientId = env.random().nextLong();
        sweptNs = clock.nanoTime();
    }

    /** Never calls back before it returns. */
    void submit(Call call) {
        ClusterMap map = monitors.map();
        Pool pool = map == null ? null : map.pool(call.pool);
        if (map == null || pool == null) {
            monitors.awaitPool(call.pool, call.sinceNs, call.done.after(found -> submit(call)));
            return;
        }
        Lane lane = lanes.computeIfAbsent(pool.pgOf(call.hash), pg -> new Lane(pg, Route.of(map, pool, pg)));
        if (call.body instanceof Call.Write write) {
            probeIfIdle(lane, call, write.name());
            call.behindProbe = lane.probing;
        }
        call.lane = lane;
        lane.queue.add(call);
        busy.add(lane);
    }

    void onMap(ClusterMap map) {
        long nowNs = clock.nanoTime();
        links.closeOutdated(map).forEach(link -> onLost(link, "osd." + link.osd.id() + " restarted"));
        for (Lane lane : List.copyOf(lanes.values())) {
            Pool pool = map.pool(lane.pg.pool());
            if (pool != null && map.pg(lane.pg) != null) {
                lane.follow(Route.of(map, pool, lane.pg), nowNs);
                continue;
            }
            lanes.remove(lane.pg);
            for (Call call : lane.calls()) {
                if (pool != null) {
                    // A split or merge keeps the request ids and lowers no counter, so the call goes on as it is.
                    call.detach();
                    call.hurry(nowNs);
                    lane.remove(call);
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
        Links.Link link = links.remove(connection);
        if (link != null) {
            String how = reason.name().toLowerCase(Locale.ROOT).replace('_', ' ');
            onLost(link, "osd.%d at %s cannot be reached (%s)".formatted(link.osd.id(), link.osd.address(), how));
        }
    }

    void onReply(Connection connection, Reply reply) {
        Call call = bySequence.get(reply.sequence());
        Lane lane = call == null ? null : call.lane;
        if (call == null || lane == null) {
            return;
        }
        lane.committed = Math.max(lane.committed, reply.committed());
        Outcome outcome = reply.outcome();
        if (outcome instanceof Outcome.Written) {
            answer(lane, call, outcome); // An id has one result, whichever send reports it.
            return;
        }
        if (!(outcome instanceof Outcome.Retry retry && retry.maybeApplied())) {
            call.doubtfulSends--;
        }
        if (call.link == null || !call.link.connection.equals(connection)) {
            return;
        }
        if (outcome instanceof Outcome.Retry retry) {
            postpone(lane, call, retry.reason());
        } else if (call.mayHaveApplied()) {
            fail(call, call.unknown("the primary no longer knows what became of an earlier attempt"));
        } else if (outcome instanceof Outcome.Forgotten) {
            onForgotten(lane, call);
        } else {
            answer(lane, call, outcome);
        }
    }

    int doWork() {
        if (busy.isEmpty()) {
            return 0;
        }
        long nowNs = clock.nanoTime();
        if (nowNs - sweptNs >= SWEEP_NS) {
            sweptNs = nowNs;
            List.copyOf(busy).forEach(lane -> expire(lane, nowNs));
        }
        int sent = 0;
        for (Iterator<Lane> each = busy.iterator(); each.hasNext(); ) {
            Lane lane = each.next();
            if (lane.isIdle()) {
                each.remove();
            } else {
                sent += pump(lane, nowNs);
            }
        }
        return sent;
    }

    /**
     * A write that is lost on its way to a dead primary is in doubt, and stays so if its {@code after} is too old for the
     * next one. So the first write after a pause follows a read, which finds a live primary and a recent counter.
     */
    private void probeIfIdle(Lane lane, Call write, String name) {
        if (lane.probing || (lane.answered && clock.nanoTime() - lane.answeredNs < IDLE_NS)) {
            return;
        }
        lane.probing = true;
        Callback<Call.Answer> done = Callback.of(answer -> lane.probing = false, failure -> lane.probing = false);
        submit(new Call(write.pool, write.hash, new Call.Read(new ReadOp.Stat(name)), write.sinceNs, done));
    }

    private int pump(Lane lane, long nowNs) {
        int sent = 0;
        if (lane.hasUnsent) {
            lane.hasUnsent = false;
            for (Call call : lane.window) {
                sent += call.link == null ? send(lane, call, nowNs) : 0;
            }
        }
        for (Call call = lane.admit(); call != null; call = lane.admit()) {
            // Waiting behind calls that were answered is not waiting for the cluster.
            call.sinceNs = waitingSince(lane, call);
            call.dueNs = nowNs;
            sent += send(lane, call, nowNs);
        }
        return sent;
    }

    private int send(Lane lane, Call call, long nowNs) {
        OsdInfo primary = lane.route.primary();
        boolean serves = lane.route.obstacle() == null || call.isDescribe();
        call.behindProbe &= lane.probing;
        boolean due = !call.behindProbe && nowNs - call.dueNs >= 0 && !isLate(call.sinceNs, nowNs);
        Links.Link link = primary != null && serves && due ? links.to(primary) : null;
        if (link == null || !link.hasRoom(call.bytes)) {
            lane.hasUnsent = true;
            return 0;
        }
        if (call.sequence == 0 || call.body instanceof Call.Read) {
            dropId(call);
            call.sequence = ++lastSequence;
            call.after = lane.committed;
            bySequence.put(call.sequence, call);
        }
        var id = new RequestId(clientId, call.sequence);
        int interval = lane.route.state().interval();
        Request request = call.body instanceof Call.Write write
                ? new Request.Write(id, lane.pg, interval, call.after, write.name(), write.op())
                : new Request.Read(id, lane.pg, interval, ((Call.Read) call.body).op());
        if (link.connection.send(request) > 0) {
            call.doubtfulSends++;
        }
        call.link = link;
        link.bytesInFlight += call.bytes;
        return 1;
    }

    private void onForgotten(Lane lane, Call call) {
        if (call.doubtfulSends > 0 && call.body instanceof Call.Write write && write.op() instanceof WriteOp.Stage) {
            answer(lane, call, new Outcome.Failed(Status.UPLOAD_LOST));
            return;
        }
        // This reply brought a recent counter, so the next send has every chance.
        boolean first = call.isFirstTry();
        dropId(call);
        postpone(lane, call, "its log moves on faster than this client's requests arrive");
        if (first) {
            call.dueNs = clock.nanoTime();
        }
    }

    private void onLost(Links.Link link, String reason) {
        for (Lane lane : busy) {
            for (Call call : lane.window) {
                if (link.equals(call.link)) {
                    postpone(lane, call, reason);
                }
            }
        }
    }

    private void postpone(Lane lane, Call call, String reason) {
        call.detach();
        lane.setback = reason;
        call.backOff(clock.nanoTime());
        lane.hasUnsent = true;
    }

    private void expire(Lane lane, long nowNs) {
        for (Call call : List.copyOf(lane.window)) {
            if (isLate(call.sinceNs, nowNs)) {
                timeOut(lane, call);
            }
        }
        while (!lane.queue.isEmpty() && isLate(waitingSince(lane, lane.queue.element()), nowNs)) {
            timeOut(lane, lane.queue.element());
        }
    }

    private void timeOut(Lane lane, Call call) {
        String reason = lane.route.obstacle();
        if (reason == null) {
            reason = lane.setback.isEmpty() ? "osd." + lane.route.state().primary() + " did not answer" : lane.setback;
        }
        String why = "PG %s did not serve within %s: %s".formatted(lane.pg, tuning.timeoutText(), reason);
        fail(
                call,
                call.mayHaveApplied()
                        ? call.unknown(why)
                        : new NacreException.Unavailable("pool '" + call.pool + "': " + why + "; see 'osdctl status'"));
    }

    private long waitingSince(Lane lane, Call call) {
        return lane.answered && lane.answeredNs - call.sinceNs > 0 ? lane.answeredNs : call.sinceNs;
    }

    private boolean isLate(long sinceNs, long nowNs) {
        return nowNs - sinceNs >= tuning.timeout().toNanos();
    }

    private void answer(Lane lane, Call call, Outcome outcome) {
        lane.setback = "";
        lane.answered = true;
        lane.answeredNs = clock.nanoTime();
        release(call);
        call.done.succeed(new Call.Answer(lane.pg, outcome));
    }

    private void fail(Call call, NacreException failure) {
        release(call);
        call.done.fail(failure);
    }

    private void release(Call call) {
        call.detach();
        dropId(call);
        if (call.lane != null) {
            call.lane.remove(call);
        }
    }

    private void dropId(Call call) {
        bySequence.remove(call.sequence);
        call.sequence = 0;
        call.doubtfulSends = 0;
    }
}
