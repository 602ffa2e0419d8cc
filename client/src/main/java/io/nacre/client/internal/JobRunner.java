package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Runs jobs from any thread on a client node's agent thread, and keeps users' code off that thread. */
public final class JobRunner implements AutoCloseable {
    // Shared, and its threads end when idle, so a late I/O step or callback never meets a closed pool.
    static final Executor WORKERS = Executors.newCachedThreadPool(task -> {
        var thread = new Thread(task, "nacre-client-io");
        thread.setDaemon(true);
        return thread;
    });

    private final ClientHost agent;
    private final Executor callbacks;
    private final InFlightBudget budget;
    private final Set<Pending<?>> pending = ConcurrentHashMap.newKeySet();
    private volatile TransferWatcher watcher = (position, total) -> {};
    private volatile @Nullable String stopped;

    JobRunner(ClientHost agent, Executor callbacks, Duration timeout) {
        this.callbacks = callbacks;
        this.agent = agent;
        budget = new InFlightBudget(timeout);
        agent.node().watchQueues(budget::onProgress);
    }

    void watch(TransferWatcher transfers) {
        watcher = transfers;
    }

    /** The future also reports bad input. Its dependents never run on the agent thread. */
    public <T> CompletableFuture<T> submit(Function<JobFactory, ClientJob<T>> make) {
        try {
            return start(make, callbacks).future;
        } catch (NacreException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Blocks until the job ends. No user's code hangs on this future, so the agent completes it itself. */
    public <T> T run(Function<JobFactory, ClientJob<T>> make) {
        Pending<T> entry = start(make, Runnable::run);
        try {
            return entry.future.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            NacreException failure = entry.cutOff("the calling thread was interrupted");
            entry.awaitEndOfLoan();
            throw failure;
        } catch (ExecutionException e) {
            var failure = (NacreException) Objects.requireNonNull(e.getCause());
            failure.addSuppressed(new Exception("called from here"));
            throw failure;
        }
    }

    @Override
    public void close() {
        agent.close();
        stop("the client is closed");
    }

    /** Fails all that is under way, and all that comes later. For when the agent thread has ended. */
    void stop(String why) {
        stopped = why;
        pending.forEach(each -> each.fail(each.cutOff(why)));
    }

    private void onTransfer(long position, long total) {
        budget.onProgress();
        watcher.reached(position, total);
    }

    private <T> Pending<T> start(Function<JobFactory, ClientJob<T>> make, Executor completer) {
        var guard = new CallerResourceGuard();
        ClientJob<T> job = make.apply(new JobFactory(WORKERS, agent, this::onTransfer, budget::onProgress, guard));
        var entry = new Pending<>(job, guard, budget.take(job.bytes()), completer);
        pending.add(entry);
        String why = stopped;
        if (why != null) {
            entry.fail(new NacreException.Unavailable(why + "; connect again"));
        } else {
            agent.start(() -> job.start().accept(agent.node(), entry), pending.size());
        }
        return entry;
    }

    private final class Pending<T> implements Callback<T> {
        final ClientJob<T> job;
        final CallerResourceGuard guard;
        final int charge;
        final Executor completer;
        final CompletableFuture<T> future = new CompletableFuture<>();

        Pending(ClientJob<T> job, CallerResourceGuard guard, int charge, Executor completer) {
            this.job = job;
            this.guard = guard;
            this.charge = charge;
            this.completer = completer;
        }

        @Override
        public void succeed(T value) {
            end(() -> future.complete(value));
        }

        @Override
        public void fail(NacreException failure) {
            guard.revoke();
            if (failure instanceof NacreException.OutcomeUnknown && stopped == null) {
                guard.endLoan(); // A send may still be in its connection's queue.
            }
            end(() -> future.completeExceptionally(failure));
        }

        /** Takes the caller's data away from the job, which may run on, and returns what to tell the caller. */
        NacreException cutOff(String why) {
            guard.revoke();
            return job.changes()
                    ? new NacreException.OutcomeUnknown(
                            "the write may or may not apply: " + why + "; read before repeating it")
                    : new NacreException.Unavailable("the read was cut off: " + why);
        }

        /** The agent never blocks, so this is brief. If the agent has stopped, the job ends instead. */
        void awaitEndOfLoan() {
            if (guard.hasLoan()) {
                CompletableFuture.anyOf(CompletableFuture.runAsync(guard::endLoan, agent), future)
                        .exceptionally(failure -> failure)
                        .join();
            }
        }

        private void end(Runnable completion) {
            if (!pending.remove(this)) {
                return;
            }
            Closeable resource = job.resource();
            Runnable finish = () -> {
                budget.give(charge);
                completer.execute(completion);
            };
            if (resource == null) {
                finish.run();
                return;
            }
            Runnable tidy = () -> {
                try {
                    resource.close();
                } catch (IOException e) {
                    LoggerFactory.getLogger(JobRunner.class).warn("cannot tidy up after a transfer: {}", e.toString());
                }
                finish.run();
            };
            try {
                WORKERS.execute(tidy);
            } catch (OutOfMemoryError noThread) {
                tidy.run();
            }
        }
    }
}
