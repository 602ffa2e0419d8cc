package io.nacre.tools.cluster;

import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.daemon.DaemonMain;
import io.nacre.tools.daemon.PidFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;

/** Starts and signals the daemons of one cluster directory. It knows nothing of the map. */
final class DaemonProcesses {
    private static final Duration GRACE = Duration.ofSeconds(10);

    private final Path cluster;
    private final boolean tethered;
    // Holding a child also keeps the pipe that tethers it open.
    private final Map<String, Process> children = new ConcurrentHashMap<>();
    private List<String> jvmOptions = List.of();
    private boolean abandoned;

    /** A tethered daemon ends when this process does. */
    DaemonProcesses(Path cluster, boolean tethered) {
        this.cluster = cluster;
        this.tethered = tethered;
    }

    synchronized void jvmOptions(List<String> options) {
        jvmOptions = List.copyOf(options);
    }

    Optional<PidFile.Owner> owner(String name) {
        return PidFile.owner(cluster, name);
    }

    /** Does nothing if the daemon runs. */
    synchronized void spawn(String name) throws IOException {
        failIfAbandoned();
        if (owner(name).isPresent()) {
            return;
        }
        List<String> arguments = new ArrayList<>(List.of(cluster.toString(), name));

        if (tethered) {
            arguments.add(DaemonMain.TETHERED);
        }
        Files.createDirectories(cluster.resolve("logs"));
        Process child = Jvm.daemon(jvmOptions, arguments)
                .directory(cluster.toFile())
                .redirectOutput(Redirect.to(console(name).toFile()))
                .start();
        children.put(name, child);
    }

    /** The daemon's nonce once it runs. Throws with the daemon's own reason if it has ended. */
    OptionalLong nonce(String name) {
        Process child = children.get(name);
        boolean ended = child == null || !child.isAlive();
        Optional<PidFile.Owner> owner = owner(name);
        if (owner.isEmpty() && ended) {
            failIfAbandoned();
            int code = child == null ? ExitCode.FAILED.code() : child.exitValue();
            throw new Failure(ExitCode.of(code), name + " did not start: " + lastWords(name, code));
        }
        return owner.map(PidFile.Owner::nonce).orElse(OptionalLong.empty());
    }

    private String lastWords(String name, int code) {
        try {
            List<String> lines = new String(Files.readAllBytes(console(name)), StandardCharsets.UTF_8)
                    .lines()
                    .toList();
            return lines.stream()
                    .filter(line -> line.startsWith(DaemonMain.FATAL))
                    .map(line -> line.substring(DaemonMain.FATAL.length()))
                    .findFirst()
                    .orElse("exit code " + code + (lines.isEmpty() ? "" : ", " + lines.get(0)) + "; see "
                            + console(name));
        } catch (IOException e) {
            return "exit code " + code + "; see the logs in " + cluster;
        }
    }

    private Path console(String name) {
        return cluster.resolve("logs").resolve(name + ".out");
    }

    /** Returns once they are gone. A daemon that ignores SIGTERM for ten seconds is killed. */
    void end(List<String> names, boolean kill) {
        Map<String, ProcessHandle> live = new LinkedHashMap<>();
        names.forEach(name -> handle(name).ifPresent(handle -> live.put(name, handle)));
        BooleanSupplier gone =
                () -> live.keySet().stream().allMatch(name -> owner(name).isEmpty())
                        && live.values().stream().allMatch(DaemonProcesses::hasEnded);
        if (!kill) {
            live.values().forEach(ProcessHandle::destroy);
            // A frozen daemon cannot act on the signal.
            live.values().forEach(handle -> send(List.of(handle), "CONT"));
            if (new Deadline(GRACE).await(gone)) {
                return;
            }
        }
        live.values().forEach(ProcessHandle::destroyForcibly);
        Deadline deadline = new Deadline(GRACE);
        if (!deadline.await(gone)) {
            throw deadline.missed(
                    String.join(", ", live.keySet()) + " did not end", "check who owns the process, and its disk");
        }
    }

    /** Refuses to spawn from now on, so that a clean-up cannot race with a start. */
    synchronized void abandon() {
        abandoned = true;
    }

    private synchronized void failIfAbandoned() {
        if (abandoned) {
            throw Failure.failed("interrupted");
        }
    }

    void signal(List<String> names, String signal) {
        List<ProcessHandle> handles = names.stream()
                .map(name -> handle(name).orElseThrow(() -> Failure.failed(name + " is not running; start it first")))
                .toList();
        if (!send(handles, signal)) {
            throw Failure.failed(
                    "cannot send SIG" + signal + " to " + String.join(", ", names) + "; check who owns the process");
        }
    }

    Optional<ProcessHandle> handle(String name) {
        // A child that has only just started has no pid file yet.
        return owner(name)
                .flatMap(owner -> ProcessHandle.of(owner.pid()))
                .or(() -> Optional.ofNullable(children.get(name))
                        .filter(Process::isAlive)
                        .map(Process::toHandle));
    }

    private static boolean send(List<ProcessHandle> processes, String signal) {
        List<String> pids =
                processes.stream().map(process -> Long.toString(process.pid())).toList();
        try {
            Process kill = new ProcessBuilder("sh", "-c", "kill -s " + signal + " " + String.join(" ", pids))
                    .redirectError(Redirect.DISCARD)
                    .start();
            return kill.onExit().join().exitValue() == 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A container may have nothing that reaps orphans, and Java counts a zombie as alive. */
    private static boolean hasEnded(ProcessHandle process) {
        try {
            String status =
                    Files.readString(Path.of("/proc/" + process.pid() + "/status"), StandardCharsets.ISO_8859_1);
            return !process.isAlive() || (status.contains("State:\tZ") && status.contains("Threads:\t1\n"));
        } catch (IOException e) {
            return !process.isAlive();
        }
    }
}
