package io.nacre.wire.host;

import io.nacre.wire.Node;
import io.nacre.wire.link.Endpoint;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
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
    private final AtomicLong cycledAtNs;
    private final Consumer<Throwable> onFailure;
    private @Nullable Throwable failure;
    private long napUntilNs = System.nanoTime();
    private boolean more = true;

    HostAgent(
            AeronLink link,
            Endpoint endpoint,
            Node node,
            ManyToOneConcurrentArrayQueue<Runnable> tasks,
            BooleanSupplier stopping,
            CompletableFuture<Optional<Throwable>> ended,
            AtomicLong cycledAtNs,
            Consumer<Throwable> onFailure) {
        this.link = link;
        this.endpoint = endpoint;
        this.node = node;
        this.tasks = tasks;
        this.stopping = stopping;
        this.ended = ended;
        this.cycledAtNs = cycledAtNs;
        this.onFailure = onFailure;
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
            link.checkAdmission(endpoint, nowNs);
            cycledAtNs.lazySet(nowNs);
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
        try (link) {
            if (failure != null) {
                onFailure.accept(failure);
            }
        } finally {
            ended.complete(Optional.ofNullable(failure));
        }
    }

    private void flushAndLeave() throws IOException {
        long startNs = System.nanoTime();
        while (endpoint.queuedBytes() > 0 && System.nanoTime() - startNs < FLUSH_NS) {
            link.poll(!more);
            more = endpoint.cycle(DiscardingNode.INSTANCE);
        }
        link.leave();
    }
}
