package io.nacre.client.internal.node;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A client's whole logic. Call it on its node's thread only; an operation starts in the next {@link #doWork}.
 * Operations on one object run in the order submitted. The caller bounds how many it submits.
 */
public final class ClientNode implements Node {
    private final MonitorClient monitors;
    private final CallDispatcher dispatcher;
    private final PrimaryClient primaries;
    private final PerObjectQueue perObject;
    private volatile Runnable onQueueMoved = () -> {};

    public ClientNode(Env env, long clusterId, List<Address> seeds, ClientTuning tuning) {
        monitors = new MonitorClient(env, clusterId, seeds, tuning, this::onMap);
        dispatcher = new CallDispatcher(env, tuning, monitors);
        primaries = new PrimaryClient(env.clock(), dispatcher, tuning);
        perObject = new PerObjectQueue(env.clock());
    }

    public MonitorClient monitors() {
        return monitors;
    }

    /** The listener hears when an operation waits in an OSD's queue that moves. Any thread may set it. */
    public void watchQueues(Runnable listener) {
        onQueueMoved = listener;
    }

    /** Puts, appends or writes at an offset. */
    public void write(WriteSpec spec, Source source, Callback<WriteResult> done) {
        perObject.submit(
                List.of(spec.key()), done, (sinceNs, end) -> Upload.run(primaries, spec, source, sinceNs, end));
    }

    /** Runs a write that is a single request. A refusal is a failure. */
    public void change(ObjectKey key, WriteOp op, Callback<WriteResult> done) {
        perObject.submit(
                List.of(key),
                done,
                (sinceNs, end) -> primaries.write(key, op, sinceNs, end.after(result -> {
                    if (result.status() == Status.OK) {
                        end.succeed(result);
                    } else {
                        end.fail(PrimaryClient.refusal(result.status(), key));
                    }
                })));
    }

    public void concat(
            WriteSpec target, List<ObjectKey> sources, UnaryOperator<Source> watch, Callback<WriteResult> done) {
        List<ObjectKey> keys = Stream.concat(Stream.of(target.key()), sources.stream())
                .distinct()
                .toList();
        perObject.submit(
                keys, done, (sinceNs, end) -> Concatenation.run(primaries, target, sources, watch, 1, sinceNs, end));
    }

    /** Answers with the first fragment, which describes the version that the sink got. */
    public void read(ReadSpec spec, Sink sink, Callback<Outcome.Found> done) {
        perObject.submit(
                List.of(spec.key()), done, (sinceNs, end) -> Download.run(primaries, spec, sink, sinceNs, end));
    }

    /** Runs a read of one object that is a single request. */
    public void find(ObjectKey key, ReadOp op, Callback<Outcome.Found> done) {
        perObject.submit(List.of(key), done, (sinceNs, end) -> primaries.find(key, op, sinceNs, end));
    }

    /** Answers with the number of names. */
    public void list(String pool, String prefix, PoolListing.Pages pages, Callback<Long> done) {
        new PoolListing(primaries, pool, prefix, pages, done).from(0);
    }

    /** Sends any read to the PG that holds a hash. The outcome is never a retry, and is not checked. */
    public void ask(String pool, long hash, ReadOp op, Callback<Outcome> done) {
        primaries.read(pool, hash, op, primaries.nowNs(), done.after(answer -> done.succeed(answer.outcome())));
    }

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {
        if (message instanceof Reply reply) {
            dispatcher.onReply(connection, reply);
        } else if (message instanceof Admission admission) {
            if (dispatcher.onAdmission(connection, admission)) {
                onQueueMoved.run();
            }
        } else {
            monitors.onMessage(connection, message);
        }
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {
        if (!monitors.onClosed(connection, reason)) {
            dispatcher.onClosed(connection, reason);
        }
    }

    @Override
    public int doWork() {
        int work = monitors.doWork() + perObject.doWork() + dispatcher.doWork();
        if (!primaries.hasTransfers()) {
            dispatcher.closeUnusedLinks(); // A paused upload ends with its connection.
        }
        return work + perObject.doWork();
    }

    /** With nothing under way, the only timers are those that find a new leader, and nobody waits for that. */
    @Override
    public boolean isIdle() {
        return dispatcher.isIdle() && monitors.isIdle();
    }

    private void onMap(ClusterMap map) {
        dispatcher.onMap(map);
    }
}
