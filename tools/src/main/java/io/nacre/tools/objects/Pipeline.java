package io.nacre.tools.objects;

import io.nacre.tools.cli.Failure;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Keeps a bounded number of operations in flight, and hands their results to the calling thread in order. */
public final class Pipeline {
    private static final int WINDOW = 256;
    private static final long WINDOW_BYTES = 32 << 20;

    private record InFlight(long bytes, Runnable settle) {}

    private final Deque<InFlight> inFlight = new ArrayDeque<>();
    private long bytesInFlight;

    /** Starts an operation that moves about {@code bytes}, once there is room. Either handler may throw to give up. */
    public <T> void submit(
            long bytes, Callable<CompletableFuture<T>> operation, Consumer<T> onDone, Consumer<Failure> onFailure) {
        long weight = Math.min(bytes, WINDOW_BYTES / 4);
        while (inFlight.size() >= WINDOW || bytesInFlight + weight > WINDOW_BYTES) {
            settleOldest();
        }
        CompletableFuture<T> future = start(operation);
        bytesInFlight += weight;
        inFlight.add(new InFlight(weight, () -> {
            T result;
            try {
                result = future.join();
            } catch (RuntimeException e) {
                onFailure.accept(Failure.of(e));
                return;
            }
            onDone.accept(result);
        }));
    }

    /** Starts an operation whose failure ends the whole job. */
    public <T> void submit(long bytes, Callable<CompletableFuture<T>> operation, Consumer<T> onDone) {
        submit(bytes, operation, onDone, failure -> {
            throw failure;
        });
    }

    public void drain() {
        while (!inFlight.isEmpty()) {
            settleOldest();
        }
    }

    private static <T> CompletableFuture<T> start(Callable<CompletableFuture<T>> operation) {
        try {
            return operation.call();
        } catch (Exception e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private void settleOldest() {
        InFlight oldest = inFlight.remove();
        bytesInFlight -= oldest.bytes();
        oldest.settle().run();
    }
}
