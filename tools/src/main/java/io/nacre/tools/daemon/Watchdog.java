package io.nacre.tools.daemon;

import io.nacre.storage.RocksStore;
import io.nacre.wire.host.Host;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * A thread that looks for trouble which a node cannot see or cannot report: its thread or a storage call hangs, or its
 * host cannot take connections. It must go on while any file hangs, so it never logs. It ends with the host.
 */
final class Watchdog {
    private static final long SAMPLE_NS = TimeUnit.MILLISECONDS.toNanos(250);

    /** Where a daemon's files are: its store, its host's mapped files and its log. */
    record Places(Path data, Path buffers, Path logs) {
        Places {
            data = data.toAbsolutePath().normalize();
            buffers = buffers.toAbsolutePath().normalize();
            logs = logs.toAbsolutePath().normalize();
        }
    }

    private final Host host;
    private final RocksStore store;
    private final Places places;
    private final List<Consumer<Optional<String>>> listeners = new ArrayList<>();
    private volatile Optional<String> trouble = Optional.empty();

    Watchdog(Host host, RocksStore store, Places places) {
        this.host = host;
        this.store = store;
        this.places = places;
    }

    /** Why the daemon cannot do its work, with the remedy. Any thread may ask. */
    Optional<String> trouble() {
        return trouble;
    }

    /** It gets the result of every sample, on the watchdog's thread. All together may take up to a second. */
    void addListener(Consumer<Optional<String>> listener) {
        listeners.add(listener);
    }

    /** Call it last. */
    void start() {
        CompletableFuture<ThreadInspector> inspector = new CompletableFuture<>();
        host.execute(() -> inspector.complete(new ThreadInspector(places)));
        Thread thread = new Thread(() -> watch(inspector), "nacre-watchdog");
        thread.setDaemon(true);
        // Without it, an OSD that has stepped out would stay out for good.
        thread.setUncaughtExceptionHandler((dead, error) -> host.execute(() -> {
            throw new IllegalStateException("the watchdog failed", error);
        }));
        thread.start();
    }

    private void watch(CompletableFuture<ThreadInspector> inspector) {
        CompletableFuture<?> ended = host.termination().toCompletableFuture();
        CompletableFuture.anyOf(inspector, ended).join();
        if (!inspector.isDone()) {
            return;
        }
        HangDetector diagnosis = new HangDetector(inspector.join(), System.nanoTime());
        while (!ended.isDone()) {
            trouble = diagnosis
                    .onSample(host.cycledAtNanos(), store.stall(), System.nanoTime())
                    .or(host::admissionObstacle);
            listeners.forEach(listener -> listener.accept(trouble));
            LockSupport.parkNanos(SAMPLE_NS);
        }
    }
}
