package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.ClientNode;
import java.io.Closeable;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An operation, ready to run on the agent thread.
 *
 * @param changes whether it can change anything, so that its outcome is unknown if it is cut off
 * @param bytes the memory that it may hold
 * @param resource closed when it ends, off the agent thread
 */
public record ClientJob<T>(
        boolean changes, long bytes, @Nullable Closeable resource, BiConsumer<ClientNode, Callback<T>> start) {
    public static <T> ClientJob<T> reading(BiConsumer<ClientNode, Callback<T>> start) {
        return new ClientJob<>(false, 0, null, start);
    }

    public static <T> ClientJob<T> changing(BiConsumer<ClientNode, Callback<T>> start) {
        return new ClientJob<>(true, 0, null, start);
    }

    /** Converts the result. The function runs on the agent thread, so it is never a user's. */
    public <U> ClientJob<U> map(Function<T, U> convert) {
        return new ClientJob<>(
                changes,
                bytes,
                resource,
                (node, done) -> start.accept(node, done.after(value -> {
                    U converted;
                    try {
                        converted = convert.apply(value);
                    } catch (NacreException e) {
                        done.fail(e);
                        return;
                    }
                    done.succeed(converted);
                })));
    }
}
