package io.nacre.bench.testbed;

import io.nacre.tools.cli.Failure;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps a fixed number of operations in flight: any that ends makes room, not only the oldest. */
public final class InFlightWindow {
    private final int width;
    private final Semaphore room;
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    public InFlightWindow(int width) {
        this.width = width;
        this.room = new Semaphore(width);
    }

    /** Starts the operation once there is room. {@code onDone} gets its latency in nanoseconds, on any thread. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps the failure.
    public void submit(Supplier<CompletableFuture<?>> operation, LongConsumer onDone) {
        room.acquireUninterruptibly();
        rethrow();
        long startNanos = System.nanoTime();
        operation
                .get()
                .thenRun(() -> onDone.accept(System.nanoTime() - startNanos))
                .whenComplete((done, error) -> {
                    failure.compareAndSet(null, error);
                    room.release();
                });
    }

    /** Waits for every operation, and throws the first failure. */
    public void drain() {
        room.acquireUninterruptibly(width);
        room.release(width);
        rethrow();
    }

    private void rethrow() {
        Throwable error = failure.get();
        if (error != null) {
            throw Failure.of(error);
        }
    }
}
