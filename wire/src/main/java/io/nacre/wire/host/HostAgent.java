package io.nacre.wire.host;

import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.link.Endpoint;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.agrona.concurrent.Agent;
import org.agrona.concurrent.AgentTerminationException;
import org.agrona.concurrent.ManyToOneConcurrentArrayQueue;
import org.jspecify.annotations.Nullable;

/** A host's duty cycle. It sleeps inside the link, where a packet can wake it, and so needs no idle strategy. */
final class HostAgent implements Agent {
    private static final int TASKS_PER_CYCLE = 1024;
    private static final long NAP_NS = 10_000_000L;
    private static final long FLUSH_NS = 250_000_000L;

    private final AeronLink link;
    private final Endpoint endpoint;
    private final Node node;
    private final ManyToOneConcurrentArrayQueue<Runnable> tasks;
    private final BooleanSupplier stopping;
    private final CompletableFuture<Optional<Throwable>> ended;
    private @Nullable Throwable failure;
    private long napUntilNs = System.nanoTime();
    private boolean more = true;

    HostAgent(
            AeronLink link,
            Endpoint endpoint,
            Node node,
            ManyToOneConcurrentArrayQueue<Runnable> tasks,
            BooleanSupplier stopping,
            CompletableFuture<Optional<Throwable>> ended) {
        this.link = link;
        this.endpoint = endpoint;
        this.node = node;
        this.tasks = tasks;
        this.stopping = stopping;
        this.ended = ended;
    }

    @Override
    public String roleName() {
        return "nacre-host";
    }

    @Override
    public int doWork() {
        try {
            link.poll(!more);
            boolean last = stopping.getAsBoolean();
            int ran = tasks.drain(Runnable::run, last ? Host.MAX_TASKS : TASKS_PER_CYCLE);
            more = endpoint.cycle(node);
            // Tasks come in runs, and during one a brief sleep spares their callers the wake-up.
            long nowNs = System.nanoTime();
            napUntilNs = ran > 1 ? nowNs + NAP_NS : napUntilNs;
            boolean napping = nowNs - napUntilNs < 0;
            link.nap(napping);
            more |= ran == TASKS_PER_CYCLE || (!napping && !tasks.isEmpty());
            if (!last) {
                return 1;
            }
            flushAndLeave();
        } catch (IOException | RuntimeException | Error e) {
            failure = e;
        }
        throw new AgentTerminationException();
    }

    @Override
    public void onClose() {
        try {
            link.close();
        } finally {
            ended.complete(Optional.ofNullable(failure));
        }
    }

    private void flushAndLeave() throws IOException {
        long startNs = System.nanoTime();
        while (endpoint.queuedBytes() > 0 && System.nanoTime() - startNs < FLUSH_NS) {
            link.poll(!more);
            more = endpoint.cycle(Deaf.NODE);
        }
        link.leave();
    }

    /** Stands in for the node while its last messages leave, since handshakes must still be answered. */
    private enum Deaf implements Node {
        NODE;

        @Override
        public void onMessage(Connection connection, Message message, int bytes) {}

        @Override
        public void onClosed(Connection connection, CloseReason reason) {}

        @Override
        public int doWork() {
            return 0;
        }
    }
}
