package io.nacre.tools.http;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads something on the node's thread, for any number of other threads. Those that ask together share one reading, and
 * a reading is followed by a rest, so that no rate of requests takes much of the node's time or fills its queue.
 */
final class NodeSampler<T> {
    static final Duration PATIENCE = Duration.ofSeconds(2);

    private static final int REST_PER_WORK = 19;
    private static final long MAX_REST_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** The node's thread is stuck, swamped or gone. */
    static final class SilentException extends RuntimeException {
        SilentException(String message) {
            super(message);
        }
    }

    private final Predicate<Runnable> node;
    private final Supplier<T> reader;
    private final Duration patience;
    private @Nullable CompletableFuture<T> pending;
    private volatile long restUntil = System.nanoTime();

    /** {@code node} queues a task for the node's thread, or returns false. */
    NodeSampler(Predicate<Runnable> node, Duration patience, Supplier<T> reader) {
        this.node = node;
        this.patience = patience;
        this.reader = reader;
    }

    T read() {
        try {
            return next().get(patience.toNanos(), TimeUnit.NANOSECONDS);
        } catch (TimeoutException e) {
            throw new SilentException("the daemon's main loop has not answered for " + patience.toMillis()
                    + " ms; check its disk and its log");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new SilentException("stopping");
        } catch (ExecutionException e) {
            throw new IllegalStateException(e.getCause());
        }
    }

    private synchronized CompletableFuture<T> next() throws InterruptedException {
        if (pending != null && !pending.isDone()) {
            return pending;
        }
        TimeUnit.NANOSECONDS.sleep(restUntil - System.nanoTime());
        CompletableFuture<T> reading = new CompletableFuture<>();
        if (!node.test(() -> take(reading))) {
            throw new SilentException("the daemon's main loop takes no more work; check its log");
        }
        pending = reading;
        return reading;
    }

    private void take(CompletableFuture<T> reading) {
        long start = System.nanoTime();
        try {
            T value = reader.get();
            long end = System.nanoTime();
            restUntil = end + Math.min(MAX_REST_NANOS, REST_PER_WORK * (end - start));
            reading.complete(value);
        } catch (RuntimeException e) {
            // Thrown on, it would stop the daemon.
            reading.completeExceptionally(e);
        }
    }
}
