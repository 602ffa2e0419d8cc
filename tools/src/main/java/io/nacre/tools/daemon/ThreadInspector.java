package io.nacre.tools.daemon;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Tells what another thread is doing. It asks Linux's {@code /proc} where there is one, and touches no disk. */
final class ThreadInspector implements HangDetector.MainThread {
    private static final Path OWN_TASK = Path.of("/proc/thread-self");

    private final Thread thread;
    private final Optional<Path> task;
    private final Watchdog.Places places;

    /** Inspects the thread that calls this. */
    ThreadInspector(Watchdog.Places places) {
        this.thread = Thread.currentThread();
        this.task = ownTask();
        this.places = places;
    }

    @Override
    public boolean isRunnable() {
        // The state follows the thread's name, which is in parentheses.
        return read("stat")
                .map(stat -> stat.startsWith(") R", stat.lastIndexOf(')')))
                .orElse(false);
    }

    @Override
    public String describeWait() {
        // Outside any system call, this is a page fault. A stack trace would wait for it, and stop every other thread.
        if (read("syscall").filter(call -> call.startsWith("-1 ")).isPresent()) {
            String mapped = places.buffers().startsWith(places.data()) ? "" : " or " + places.buffers();
            return "it cannot use its mapped files in " + places.data() + mapped
                    + ": a page fault hangs; check that device, and swap";
        }
        List<StackTraceElement> stack = List.of(thread.getStackTrace());
        if (stack.stream().anyMatch(frame -> frame.getClassName().startsWith("java.util.logging."))) {
            return "it cannot write its log to " + places.logs()
                    + " or stderr: the call hangs; check that device, and whatever" + " reads stderr";
        }
        String place = stack.stream()
                .filter(frame -> frame.getClassName().startsWith("io.nacre."))
                .findFirst()
                .map(frame -> " in "
                        + frame.getClassName().substring(frame.getClassName().lastIndexOf('.') + 1) + "."
                        + frame.getMethodName())
                .orElse("");
        return "its main thread hangs" + place + "; check the device of " + places.data();
    }

    private Optional<String> read(String file) {
        try {
            return task.isEmpty()
                    ? Optional.empty()
                    : Optional.of(Files.readString(task.get().resolve(file), StandardCharsets.ISO_8859_1));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private static Optional<Path> ownTask() {
        try {
            return Optional.of(OWN_TASK.toRealPath());
        } catch (IOException e) {
            return Optional.empty();
        }
    }
}
