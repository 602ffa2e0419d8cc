package io.nacre.storage;

import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Shows other threads the call that one thread is in. A call costs one reading of the clock, and no fence. */
final class CallTimer {
    private record Call(String operation, Path directory, long startNs) {}

    private final AtomicReference<@Nullable Call> current = new AtomicReference<>();

    void begin(String operation, Path directory) {
        current.setRelease(new Call(operation, directory, System.nanoTime()));
    }

    void end() {
        current.setRelease(null);
    }

    /** The caller reads the clock first, so that its own pause is never charged to a call that has returned. */
    Optional<PendingCall> stall(long nowNs) {
        return Optional.ofNullable(current.get())
                .map(call -> new PendingCall(call.operation, call.directory, Math.max(0, nowNs - call.startNs)));
    }
}
