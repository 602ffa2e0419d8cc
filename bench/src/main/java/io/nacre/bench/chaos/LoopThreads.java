package io.nacre.bench.chaos;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;

/** Repeats steps, each on a thread of its own. A step that throws ends its loop, and {@link #finish} throws that. */
final class LoopThreads implements AutoCloseable {
    private final ExecutorService threads = BackgroundThreads.pool("nacre-loop");
    private final List<CompletableFuture<Void>> loops = new ArrayList<>();
    private volatile boolean stopped;

    void repeat(Runnable step) {
        loops.add(CompletableFuture.runAsync(
                () -> {
                    while (!stopped) {
                        step.run();
                    }
                },
                threads));
    }

    /** Throws if a step has. */
    void check() {
        loops.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
    }

    /** Waits for the steps under way. */
    void finish() {
        stopped = true;
        loops.forEach(CompletableFuture::join);
    }

    @Override
    public void close() {
        stopped = true;
        threads.shutdownNow();
    }
}
