package io.nacre.client.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.SimProcess;
import io.nacre.fakes.SimWorld;
import io.nacre.protocol.Protocol;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Address;
import io.nacre.wire.Role;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/** A client node in a simulated world, facing a {@link ScriptedCluster}. */
final class ClientFixture {
    static final Address ADDRESS = new Address("cluster", 1);
    static final Duration TIMEOUT = Duration.ofSeconds(5);
    static final int FRAGMENT = 4;

    final ScriptedCluster cluster = new ScriptedCluster();
    private final SimWorld world = new SimWorld(1);
    private final SimProcess<ScriptedCluster> server;
    private final SimProcess<ClientNode> client;

    ClientFixture() {
        cluster.map = ScriptedCluster.map(ADDRESS, 1, true, "p");
        server = world.start("cluster", ADDRESS, Role.DAEMON, Protocol.SCHEMA, env -> cluster);
        client = world.start(
                "client",
                null,
                Role.CLIENT,
                Protocol.SCHEMA,
                env -> new ClientNode(env, ScriptedCluster.ID, List.of(ADDRESS), new ClientTuning(TIMEOUT, FRAGMENT)));
        // After an answer, writes go out with no probe before them.
        assertThat(this.<Outcome>submit((node, done) -> node.ask("p", 0, new ReadOp.Describe(), done)))
                .isNotDone();
        settle();
        reply(0, 0, new Outcome.Failed(Status.NOT_FOUND));
        cluster.received.clear();
    }

    <T> CompletableFuture<T> submit(BiConsumer<ClientNode, Callback<T>> operation) {
        var future = new CompletableFuture<T>();
        operation.accept(client.node(), Callback.of(future::complete, future::completeExceptionally));
        return future;
    }

    CompletableFuture<WriteResult> put(String pool, String name, Source source) {
        var spec = new WriteSpec(ObjectKey.of(pool, name), WriteOp.REPLACE, new byte[0], null);
        return submit((node, done) -> node.write(spec, source, done));
    }

    /** Long enough for a back-off and a round trip. */
    void settle() {
        run(Duration.ofMillis(200));
    }

    void run(Duration duration) {
        server.wake();
        client.wake();
        world.runFor(duration);
    }

    void runPastTheDeadline() {
        run(TIMEOUT.plusMillis(200));
    }

    /** Answers a request by its position, and lets the client react. */
    void reply(int index, long committed, Outcome outcome) {
        cluster.received.get(index).reply(committed, outcome);
        settle();
    }

    Request.Write write(int index) {
        return (Request.Write) cluster.received.get(index).request();
    }

    static Throwable failureOf(CompletableFuture<?> future) {
        assertThat(future).isCompletedExceptionally();
        return future.handle((value, failure) -> failure).join();
    }
}
