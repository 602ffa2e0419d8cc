package io.nacre.client.internal;

import io.nacre.wire.host.Host;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;

/** Takes users' callbacks off the agent thread, those of one cycle together, since waking a thread costs more than most. */
final class Completions implements Executor {
    // Shared, and its threads end when idle, so a late completion never meets a closed pool.
    // A fork-join pool adds a thread when a callback waits on another future.
    private static final ForkJoinPool POOL = new ForkJoinPool(
            Math.max(2, Runtime.getRuntime().availableProcessors()),
            ForkJoinPool.defaultForkJoinWorkerThreadFactory,
            null,
            true);

    private final Host host;
    private final List<Runnable> gathered = new ArrayList<>();

    Completions(Host host) {
        this.host = host;
    }

    @Override
    public void execute(Runnable completion) {
        if (host.isHostThread()) {
            gathered.add(completion);
        } else {
            POOL.execute(completion);
        }
    }

    /** For the agent thread, at the end of each cycle and as it ends. */
    void flush() {
        if (!gathered.isEmpty()) {
            List<Runnable> batch = List.copyOf(gathered);
            gathered.clear();
            // Each is a task of its own, so that a callback that blocks holds up no other.
            POOL.execute(() -> batch.forEach(completion -> POOL.execute(completion)));
        }
    }
}
