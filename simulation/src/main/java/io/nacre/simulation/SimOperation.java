package io.nacre.simulation;

import io.nacre.client.NacreException;
import io.nacre.simulation.history.Result;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An operation of a simulated client, under way or ended. */
public final class SimOperation {
    private final SimCluster cluster;
    private final List<Consumer<Result>> listeners = new ArrayList<>();
    private @Nullable Result result;
    private @Nullable NacreException failure;
    private byte[] bytes = new byte[0];

    SimOperation(SimCluster cluster) {
        this.cluster = cluster;
    }

    public boolean isDone() {
        return result != null;
    }

    /** Runs the cluster until the operation ends, in whatever way. */
    public Result await() {
        cluster.runUntil("an operation ends", this::isDone);
        return Objects.requireNonNull(result);
    }

    /** Runs the cluster until the operation ends, and throws its failure if it has one. Returns what it read. */
    public String awaitSuccess() {
        await();
        if (failure != null) {
            throw failure;
        }
        return new String(bytes, StandardCharsets.UTF_8);
    }

    /** What a read returned. */
    public byte[] bytes() {
        return bytes;
    }

    public void whenDone(Consumer<Result> listener) {
        listeners.add(listener);
    }

    void end(Result outcome, byte[] data, @Nullable NacreException error) {
        result = outcome;
        bytes = data;
        failure = error;
        listeners.forEach(listener -> listener.accept(outcome));
    }
}
