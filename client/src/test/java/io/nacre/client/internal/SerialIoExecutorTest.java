package io.nacre.client.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.internal.node.Callback;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;

class SerialIoExecutorTest {
    @Test
    void aStepThatGetsNoThreadFailsInsteadOfKillingTheAgent() {
        Executor exhausted = task -> {
            throw new OutOfMemoryError("no thread");
        };
        List<String> outcomes = new ArrayList<>();
        var io = new SerialIoExecutor(exhausted, Runnable::run, new CallerResourceGuard(), "read x");
        for (int i = 0; i < 2; i++) {
            io.run(() -> "ran", Callback.of(outcomes::add, failure -> outcomes.add(failure.getMessage())));
        }
        assertThat(outcomes).containsExactly("cannot read x: no thread", "cannot read x: no thread");
    }
}
