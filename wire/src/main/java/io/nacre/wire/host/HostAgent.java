package io.nacre.wire.host;

import io.nacre.wire.Node;
import io.nacre.wire.link.Endpoint;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A host's duty cycle. It sleeps inside the link, where a packet can wake it. */
final class HostAgent implements Runnable {
    /** Packets and tasks end a sleep, so only timers wait this long. */
    private static final long SLEEP_MILLIS = 10;

    private static final int TASKS_PER_CYCLE = 1024;
    private static final long NAP_NS = 10_000_000L;
    private static final long FLUSH_NS = 250_000_000L;

    private final SocketLink link;
    private final Endpoint endpoint;
    private final Node node;
    private final TaskQueue tasks;
    private final BooleanSupplier stopping;
    private final CompletableFuture<Optional<Throwable>> ended;
    private final AtomicLong cycledAtNs;
    private final Consumer<Throwable> onFailure;
    private long napUntilNs = System.nanoTime();
    private boolean more = true;

    HostAgent(
            SocketLink link,
            Endpoint endpoint,
            Node node,
            TaskQueue tasks,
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
    public void run() {
        Throwable failure = null;
        try {
            boolean last = false;
            while (!last) {
                link.poll(sleepMillis());
                last = stopping.getAsBoolean();
                cycle(last ? Host.MAX_TASKS : TASKS_PER_CYCLE);
            }
            flushAndLeave();
        } catch (IOException | RuntimeException | Error e) {
            failure = e;
        }
        try (link) {
            if (failure != null) {
                onFailure.accept(failure);
            }
        } finally {
            ended.complete(Optional.ofNullable(failure));
        }
    }

    private long sleepMillis() {
        if (more) {
            return 0;
        }
        return node.isIdle() ? TimeUnit.NANOSECONDS.toMillis(endpoint.planSleep()) + 1 : SLEEP_MILLIS;
    }

    private void cycle(int taskLimit) {
        int ran = tasks.run(taskLimit);
        more = endpoint.cycle(node);
        // Tasks come in runs, and during one a brief sleep spares their callers the wake-up.
        long nowNs = System.nanoTime();
        napUntilNs = ran > 1 ? nowNs + NAP_NS : napUntilNs;
        boolean napping = nowNs - napUntilNs < 0;
        link.nap(napping);
        more |= ran == TASKS_PER_CYCLE || (!napping && tasks.size() > 0);
        link.checkAdmission(endpoint, nowNs);
        cycledAtNs.lazySet(nowNs);
    }

    private void flushAndLeave() throws IOException {
        long startNs = System.nanoTime();
        while (endpoint.queuedBytes() > 0 && System.nanoTime() - startNs < FLUSH_NS) {
            link.poll(more ? 0 : SLEEP_MILLIS);
            more = endpoint.cycle(DiscardingNode.INSTANCE);
        }
        link.leave();
    }
}
