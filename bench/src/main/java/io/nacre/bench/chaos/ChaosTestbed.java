package io.nacre.bench.chaos;

import io.nacre.client.NacreException;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Text;
import io.nacre.tools.cluster.ClusterWaits;
import io.nacre.tools.cluster.DirectoryTrees;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A throwaway cluster that knows which daemons ought to run, and keeps the logs of an experiment that fails. */
final class ChaosTestbed {
    /** Outlasts the longest time for which a flapping OSD is held down. */
    private static final Duration MIN_PATIENCE = Duration.ofMinutes(2);

    /** Runs on a cluster that serves. */
    interface Experiment {
        void run(ChaosTestbed testbed) throws IOException;
    }

    final LocalCluster cluster;
    final Duration patience;
    private final Output out;
    private final List<String> journal = new ArrayList<>();
    private final List<String> violations = new ArrayList<>();
    private final Map<String, ProcessHandle> expected = new TreeMap<>();
    private @Nullable Relay relay;

    private ChaosTestbed(LocalCluster cluster, Duration patience, Output out) {
        this.cluster = cluster;
        this.patience = patience;
        this.out = out;
    }

    /** Throws if the experiment does, or has noted a violation. */
    static void run(CommandContext context, int osds, int monitors, boolean relayed, Experiment experiment)
            throws IOException {
        Duration patience = Collections.max(List.of(context.timeout(), MIN_PATIENCE));
        try (LocalCluster cluster = LocalCluster.throwaway(osds, monitors, patience)) {
            ChaosTestbed testbed = new ChaosTestbed(cluster, patience, context.out());
            try {
                testbed.start(relayed);
                experiment.run(testbed);
            } catch (Failure | NacreException | CompletionException e) {
                testbed.checkAlive();
                testbed.violation(Failure.of(e).reason());
            } finally {
                testbed.relay().ifPresent(Relay::close);
            }
            testbed.judge();
        }
    }

    private void start(boolean relayed) throws IOException {
        if (relayed) {
            try {
                relay = Relay.interpose(cluster);
            } catch (SocketException e) {
                out.note("running WITHOUT link faults: the relay cannot listen on 127.0.1.x and 127.0.2.x ("
                        + e.getMessage() + "); Linux has these addresses, and elsewhere they need loopback aliases");
            }
        }
        for (String name : cluster.names()) {
            spawn(name);
        }
        // A daemon without its pid file yet would be started a second time.
        new Deadline(patience)
                .await(() -> expected.entrySet().stream()
                        .allMatch(daemon -> cluster.isRunning(daemon.getKey())
                                || !daemon.getValue().isAlive()));
        checkAlive();
        if (!violations.isEmpty()) {
            throw Failure.failed("the cluster did not start");
        }
        cluster.up();
    }

    Optional<Relay> relay() {
        return Optional.ofNullable(relay);
    }

    /** Does not wait for the daemon. */
    void spawn(String name) {
        relay().ifPresent(through -> cluster.jvmOptions(through.jvmOptions(name)));
        try {
            cluster.spawn(name);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        expected.put(name, cluster.process(name).orElseThrow(() -> Failure.failed(name + " died as it started")));
    }

    void kill(String name) {
        checkAlive();
        expected.remove(name);
        cluster.crash(name);
    }

    /** With SIGTERM. */
    void stop(String name) {
        checkAlive();
        ProcessHandle process = expected.remove(name);
        if (process != null) {
            process.destroy();
            if (!new Deadline(patience).await(() -> !process.isAlive())) {
                throw Failure.failed(name + " did not end on SIGTERM");
            }
        }
    }

    long pid(String name) {
        checkAlive();
        ProcessHandle process = expected.get(name);
        if (process == null) {
            throw Failure.failed(name + " is not running");
        }
        return process.pid();
    }

    /** Notes each daemon that ended without being told to. */
    void checkAlive() {
        for (String name : List.copyOf(expected.keySet())) {
            if (!Objects.requireNonNull(expected.get(name)).isAlive()) {
                expected.remove(name);
                violation(name + " died by itself");
            }
        }
    }

    /** Returns once every PG is clean, every OSD is up and every monitor votes. */
    ClusterStatus awaitWhole() {
        return await(
                "the cluster did not get clean",
                status -> status.clean() && status.osds().stream().allMatch(ClusterStatus.Osd::up) && allVote(status));
    }

    static boolean allVote(ClusterStatus status) {
        return status.monitors().stream()
                .allMatch(monitor -> monitor.state() == ClusterStatus.MonitorState.LEADER
                        || monitor.state() == ClusterStatus.MonitorState.VOTING);
    }

    ClusterStatus await(String miss, Predicate<ClusterStatus> condition) {
        return ClusterWaits.until(cluster.admin(), new Deadline(patience), miss, condition);
    }

    /** Stops every daemon, so that the stores can be read. */
    void down() {
        checkAlive();
        expected.clear();
        cluster.down();
    }

    /** Tells the user, and goes with the wall-clock time of the daemons' logs into the journal. */
    void log(String event) {
        journal.add(Instant.now() + " " + event);
        out.note(event);
    }

    void violation(String what) {
        // Ctrl-C kills the daemons, which is no finding.
        if (isShuttingDown()) {
            throw Failure.failed("interrupted");
        }
        violations.add(what);
        what.lines().forEach(line -> log("VIOLATION: " + line));
    }

    List<String> violations() {
        return List.copyOf(violations);
    }

    private void judge() throws IOException {
        if (violations.isEmpty()) {
            return;
        }
        Path kept = Files.createTempDirectory("nacre-logs");
        DirectoryTrees.copy(cluster.dir().resolve("logs"), kept);
        Files.write(kept.resolve("journal.log"), journal);
        throw Failure.failed(Text.count(violations.size(), "violation") + "; the logs are in " + kept);
    }

    private static boolean isShuttingDown() {
        try {
            return Runtime.getRuntime().removeShutdownHook(new Thread(() -> {}));
        } catch (IllegalStateException shuttingDown) {
            return true;
        }
    }
}
