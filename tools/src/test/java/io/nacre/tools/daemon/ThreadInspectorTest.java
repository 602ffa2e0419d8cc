package io.nacre.tools.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.tools.cli.Deadline;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@Timeout(30)
class ThreadInspectorTest {
    private static final Watchdog.Places PLACES =
            new Watchdog.Places(Path.of("/data"), Path.of("/buffers"), Path.of("/logs"));

    private final CompletableFuture<Boolean> released = new CompletableFuture<>();

    @AfterEach
    void release() {
        released.complete(true);
    }

    @Test
    void aWaitIsNamedByItsMethod() throws InterruptedException {
        assertThat(waitingIn(this::hang).describeWait()).contains("hangs in ThreadInspectorTest.hang;", "/data");
    }

    @Test
    void aWaitInTheLogNamesItsDirectory() throws InterruptedException {
        Logger logger = Logger.getAnonymousLogger();
        logger.setLevel(Level.ALL);
        logger.setFilter(line -> !hang());
        assertThat(waitingIn(() -> logger.warning("a line")).describeWait()).contains("its log to /logs");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aThreadThatRunsIsToldFromOneThatWaits() throws InterruptedException {
        assertThat(new ThreadInspector(PLACES).isRunnable()).isTrue();
        ThreadInspector waiting = waitingIn(this::hang);
        // Java calls a thread waiting a moment before the kernel does.
        assertThat(new Deadline(Duration.ofSeconds(20)).await(() -> !waiting.isRunnable()))
                .isTrue();
    }

    private boolean hang() {
        return released.join();
    }

    private ThreadInspector waitingIn(Runnable task) throws InterruptedException {
        CompletableFuture<ThreadInspector> inspector = new CompletableFuture<>();
        Thread thread = new Thread(() -> {
            inspector.complete(new ThreadInspector(PLACES));
            task.run();
        });
        thread.start();
        while (released.getNumberOfDependents() == 0) {
            Thread.sleep(1);
        }
        return inspector.join();
    }
}
