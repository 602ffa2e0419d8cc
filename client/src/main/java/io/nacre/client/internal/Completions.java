package io.nacre.client.internal;

import io.nacre.wire.host.Host;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;

/** Takes users' callbacks off the agent thread, those of one cycle together, since waking a thread costs more than most. */
final class Completions implements Executor {
    private static final int MAX_RUNNERS = 256;

    private final Host host;
    private final Executor workers;
    private final Queue<Runnable> ready = new ConcurrentLinkedQueue<>();
    private final Semaphore runners = new Semaphore(MAX_RUNNERS);
    private final AtomicBoolean summoned = new AtomicBoolean();

    Completions(Host host, Executor workers) {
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

    /** Has a runner on its way if anything waits. The agent thread calls this at the end of each cycle, and as it ends. */
    void flush() {
        while (!ready.isEmpty() && runners.availablePermits() > 0 && summoned.compareAndSet(false, true)) {
            if (runners.tryAcquire()) {
                workers.execute(this::drain);
                return;
            }
            summoned.set(false);
        }
    }

    private void drain() {
        summoned.set(false);
        for (Runnable completion = ready.poll(); completion != null; completion = ready.poll()) {
            flush(); // This callback may block, so the rest must not depend on this thread.
            completion.run();
        }
        runners.release();
        flush();
    }
}
