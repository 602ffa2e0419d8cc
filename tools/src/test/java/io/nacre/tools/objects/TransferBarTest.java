package io.nacre.tools.objects;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Output;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TransferBarTest {
    @Test
    void onlyATerminalSeesTheBarAndItIsErasedAtTheEnd() {
        ByteArrayOutputStream terminal = new ByteArrayOutputStream();
        ByteArrayOutputStream pipe = new ByteArrayOutputStream();
        TransferBar bar = new TransferBar();
        CompletableFuture<String> transfer = new CompletableFuture<>();
        bar.reached(16 << 20, 64 << 20);
        var unseen = show(bar, transfer, pipe, false);
        var seen = show(bar, transfer, terminal, true);

        boolean drawn = new Deadline(Duration.ofSeconds(30))
                .await(() -> terminal.toString(StandardCharsets.UTF_8).contains("16/64 MiB"));
        transfer.completeExceptionally(new IllegalStateException("cut off"));
        CompletableFuture.allOf(seen, unseen).join();

        assertThat(drawn).isTrue();
        assertThat(terminal.toString(StandardCharsets.UTF_8))
                .contains("put", "25%")
                .endsWith("\r\033[K");
        assertThat(pipe.size()).isZero();
    }

    private static CompletableFuture<Void> show(
            TransferBar bar, CompletableFuture<?> transfer, ByteArrayOutputStream bytes, boolean terminal) {
        PrintStream stream = new PrintStream(bytes, true, StandardCharsets.UTF_8);
        return CompletableFuture.runAsync(
                () -> bar.showUntil(transfer, new Output(stream, stream, false, terminal), "put"),
                task -> new Thread(task).start());
    }
}
