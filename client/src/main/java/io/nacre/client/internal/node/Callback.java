package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import java.util.function.Consumer;

/** Gets exactly one of its two calls, on the node's thread. */
public interface Callback<T> {
    void succeed(T value);

    void fail(NacreException failure);

    static <T> Callback<T> of(Consumer<T> onSuccess, Consumer<NacreException> onFailure) {
        return new Callback<>() {
            @Override
            public void succeed(T value) {
                onSuccess.accept(value);
            }

            @Override
            public void fail(NacreException failure) {
                onFailure.accept(failure);
            }
        };
    }

    /** The callback of an earlier step: it passes a failure on to this one, and goes on with a success. */
    default <S> Callback<S> after(Consumer<S> next) {
        return of(next, this::fail);
    }
}
