package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Runs one transfer's blocking steps off the agent thread, one at a time and in order. */
final class SerialIoExecutor {
    /** A step that may block. */
    interface Step<T> {
        T run() throws IOException;
    }

    private final Executor workers;
    private final Executor agent;
    private final CallerResourceGuard guard;
    private final String subject;
    private final ArrayDeque<Runnable> steps = new ArrayDeque<>();
    private boolean running;

    SerialIoExecutor(Executor workers, Executor agent, CallerResourceGuard guard, String subject) {
        this.guard = guard;
        this.workers = workers;
        this.agent = agent;
        this.subject = subject;
    }

    /** Calls back on the agent thread. */
    synchronized <T> void run(Step<T> step, Callback<T> done) {
        steps.add(() -> agent.execute(attempt(step, done)));
        if (!running) {
            try {
                workers.execute(this::drain);
                running = true;
            } catch (OutOfMemoryError noThread) {
                steps.clear();
                agent.execute(() -> done.fail(failure(subject, noThread)));
            }
        }
    }

    static NacreException failure(String subject, Throwable error) {
        if (error instanceof NacreException known) {
            return known;
        }
        if (error instanceof java.nio.file.NoSuchFileException) {
            return new NacreException.InvalidInput("cannot " + subject + ": no such file or directory; check the path");
        }
        if (error instanceof java.nio.file.AccessDeniedException) {
            return new NacreException.InvalidInput(
                    "cannot " + subject + ": permission denied; check its owner and mode");
        }
        return new NacreException(
                "cannot " + subject + ": " + Objects.requireNonNullElse(error.getMessage(), error), error);
    }

    // The step is a user's code: whatever it throws must end the operation, or that would wait for ever.
    private <T> Runnable attempt(Step<T> step, Callback<T> done) {
        try {
            guard.require();
            T value = step.run();
            guard.require(); // What was read after a cut-off may no longer be what the caller meant.
            return () -> done.succeed(value);
        } catch (Throwable e) {
            return () -> done.fail(failure(subject, e));
        }
    }

    private void drain() {
        for (Runnable step = next(); step != null; step = next()) {
            step.run();
        }
    }

    private synchronized @Nullable Runnable next() {
        running = !steps.isEmpty();
        return steps.poll();
    }
}
