package io.nacre.client.internal;

import io.nacre.wire.host.Host;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/** Takes users' callbacks off the agent thread, those of one cycle together, since waking a thread costs more than most. */
final class CallbackBatcher implements Executor {
    private final Host host;
    private final Executor workers;
    private final Queue<Runnable> ready = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean summoned = new AtomicBoolean();

    CallbackBatcher(Host host, Executor workers) {
        this.host = host;
        this.workers = workers;
    }

    @Override
    public void execute(Runnable completion) {
        ready.add(completion);
        if (!host.isHostThread()) {
            flush();
        }
    }

    /** Has a thread on its way if anything waits. The agent thread calls this at the end of each cycle, and as it ends. */
    void flush() {
        if (!ready.isEmpty() && summoned.compareAndSet(false, true)) {
            try {
                workers.execute(this::drain);
            } catch (OutOfMemoryError noThread) {
                summoned.set(false); // The next cycle tries again.
            }
        }
    }

    private void drain() {
        summoned.set(false);
        for (Runnable completion = ready.poll(); completion != null; completion = ready.poll()) {
            // This callback may wait for a later one, so the rest must depend neither on this thread nor on a quota.
            flush();
            completion.run();
            Thread.interrupted(); // One callback's flag must not fail the next.
        }
    }
}
