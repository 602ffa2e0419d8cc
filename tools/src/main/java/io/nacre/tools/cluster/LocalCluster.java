package io.nacre.tools.cluster;

import io.nacre.client.NacreClient;
import io.nacre.client.internal.Admin;
import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.daemon.PidFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Monitors and OSDs as processes on loopback. Names are {@code mon.N} and {@code osd.N}. A method that cannot do its
 * job within the time-out throws a {@link Failure}.
 */
public final class LocalCluster implements AutoCloseable {
    private static final Duration QUORUM_PATIENCE = Duration.ofSeconds(5);

    /** A line of {@code cluster ps}; {@code dir} is the data directory, and {@code http} a base URL. */
    public record Daemon(
            String name,
            @Nullable Long pid,
            boolean running,
            Path dir,
            String address,
            @Nullable String http) {}

    private final Path dir;
    private final Duration timeout;
    private final DaemonProcesses processes;
    private @Nullable ExitCleanup exitCleanup;
    private @Nullable NacreClient client;

    private LocalCluster(Path dir, Duration timeout, boolean tethered) {
        this.dir = dir.toAbsolutePath().normalize();
        this.timeout = timeout;
        processes = new DaemonProcesses(this.dir, tethered);
    }

    /** A cluster that exists, and whose daemons outlive this process. */
    public static LocalCluster open(Path dir, Duration timeout) {
        ConfigFile.read(dir);
        return new LocalCluster(dir, timeout, false);
    }

    /** As {@link #open}, but first lays a cluster out if the directory has none. {@link #up} starts it. */
    public static LocalCluster create(Path dir, int osds, int monitors, Duration timeout) throws IOException {
        LocalConfigWriter.create(dir, osds, monitors);
        return open(dir, timeout);
    }

    /**
     * Lays out a cluster in a temporary directory; {@link #up} starts it. Daemons and data go with {@link #close}, and
     * also if this process is interrupted or killed.
     */
    public static LocalCluster throwaway(int osds, int monitors, Duration timeout) throws IOException {
        return throwaway(Path.of(System.getProperty("java.io.tmpdir")), osds, monitors, timeout);
    }

    /** The same, under {@code parent}. */
    public static LocalCluster throwaway(Path parent, int osds, int monitors, Duration timeout) throws IOException {
        LocalCluster cluster = new LocalCluster(Files.createTempDirectory(parent, "nacre-cluster"), timeout, true);
        try {
            cluster.exitCleanup = new ExitCleanup(cluster.dir, cluster::destroy);
            LocalConfigWriter.create(cluster.dir, osds, monitors);
            return cluster;
        } catch (IOException | RuntimeException e) {
            cluster.destroy();
            throw e;
        }
    }

    public Path dir() {
        return dir;
    }

    public ClusterConfig config() {
        return ConfigFile.read(dir);
    }

    public List<String> names() {
        return config().daemons().stream().map(DaemonConfig::name).toList();
    }

    public DaemonConfig daemon(String name) {
        return config().daemon(name)
                .orElseThrow(() -> Failure.usage(
                        "there is no daemon '" + name + "'; " + "use one of " + String.join(", ", names())));
    }

    public Path dataDir(String name) {
        return dir.resolve(daemon(name).dir());
    }

    /** JVM options for the daemons started from now on. */
    public void jvmOptions(List<String> options) {
        processes.jvmOptions(options);
    }

    /** A shared client, which {@link #down} and {@link #close} close. */
    public synchronized NacreClient client() {
        if (client == null) {
            client = NacreClient.connect(dir, timeout);
        }
        return client;
    }

    public Admin admin() {
        return Admin.of(client());
    }

    /** Starts every daemon that is not running, and returns once every PG serves. */
    public void up() throws IOException {
        up(names());
    }

    /** The same with only these daemons. */
    public void up(List<String> names) throws IOException {
        Deadline deadline = new Deadline(timeout);
        launch(names, deadline);
        ClusterWaits.serving(admin(), deadline);
    }

    /** Returns once an OSD's new boot is up in the map, or once a monitor runs. */
    public void start(String name) throws IOException {
        launch(List.of(name), new Deadline(timeout));
    }

    /** Starts the process and waits for nothing. */
    public void spawn(String name) throws IOException {
        processes.spawn(daemon(name).name());
    }

    private void launch(List<String> names, Deadline deadline) throws IOException {
        List<DaemonConfig> daemons = names.stream().map(this::daemon).toList();
        for (DaemonConfig daemon : daemons) {
            processes.spawn(daemon.name());
        }

        List<DaemonConfig> osds = daemons.stream().filter(DaemonConfig::isOsd).toList();
        if (!osds.isEmpty()) {
            // Opens while the daemons start.
            client();
        }
        BooleanSupplier running = () ->
                names.stream().filter(name -> processes.nonce(name).isEmpty()).count() == 0;
        if (!deadline.await(running)) {
            throw deadline.missed(String.join(", ", names) + " did not start", "see " + dir.resolve("logs"));
        }
        if (!osds.isEmpty() && !deadline.await(() -> absent(osds, deadline).isEmpty())) {
            throw deadline.missed(
                    String.join(", ", absent(osds, deadline)) + " did not come up in the map",
                    ClusterWaits.firstProblem(ClusterWaits.within(deadline, admin()::status)));
        }
    }

    /** The OSDs whose present process the map does not show up. */
    private List<String> absent(List<DaemonConfig> osds, Deadline deadline) {
        ClusterMap map = ClusterWaits.within(deadline, admin()::map);
        List<String> absent = new ArrayList<>();
        for (DaemonConfig osd : osds) {
            OptionalLong nonce = processes.nonce(osd.name());
            OsdInfo info = map.osd(osd.id());
            if (info == null || !info.up() || !nonce.equals(OptionalLong.of(info.nonce()))) {
                absent.add(osd.name());
            }
        }
        return absent;
    }

    /** SIGTERM. Returns once the process is gone and, if a monitor quorum answers, the map shows an OSD down. */
    public void stop(String name) {
        end(name, false);
    }

    /** As {@link #stop}, with SIGKILL. */
    public void kill(String name) {
        end(name, true);
    }

    /** SIGKILL. Returns once the process is gone, whatever the map shows. */
    public void crash(String name) {
        processes.end(List.of(daemon(name).name()), true);
    }

    private void end(String name, boolean kill) {
        DaemonConfig daemon = daemon(name);
        processes.end(List.of(name), kill);
        if (daemon.isOsd() && hasQuorum()) {
            ClusterWaits.until(
                    admin(),
                    new Deadline(timeout),
                    name + " is gone, but was not marked down",
                    status -> status.osds().stream().noneMatch(osd -> osd.id() == daemon.id() && osd.up()));
        }
    }

    private boolean hasQuorum() {
        if (monitors().stream().noneMatch(this::isRunning)) {
            return false;
        }
        try {
            ClusterWaits.until(
                    admin(),
                    new Deadline(Collections.min(List.of(timeout, QUORUM_PATIENCE))),
                    "no quorum",
                    status -> true);
            return true;
        } catch (Failure e) {
            return false;
        }
    }

    /** SIGSTOP. */
    public void freeze(String name) {
        freezeTogether(List.of(name));
    }

    public void freezeTogether(List<String> names) {
        processes.signal(names, "STOP");
    }

    /** SIGCONT. */
    public void thaw(String name) {
        thawTogether(List.of(name));
    }

    public void thawTogether(List<String> names) {
        processes.signal(names, "CONT");
    }

    /** The daemon's process, also while it is still starting. */
    public Optional<ProcessHandle> process(String name) {
        return processes.handle(name);
    }

    public boolean isRunning(String name) {
        return processes.owner(name).isPresent();
    }

    /** Adds an OSD on a host of its own, starts it, and returns its name. */
    public String addOsd() throws IOException {
        return addOsd(null, 1, "");
    }

    /** The same with a weight, a device class (empty for none) and, unless null, a host that it may share. */
    public String addOsd(@Nullable String host, double weight, String deviceClass) throws IOException {
        String name = LocalConfigWriter.add(
                        dir,
                        config -> LocalConfigWriter.nextName(config, true),
                        osd -> new DaemonConfig(
                                osd.name(),
                                osd.address(),
                                osd.dir(),
                                host == null ? osd.host() : host,
                                null,
                                weight,
                                deviceClass,
                                osd.capacity(),
                                osd.http()))
                .name();
        start(name);
        return name;
    }

    /** Stops and unlists an OSD that the map no longer has, if it is listed. Returns any directory that it leaves. */
    public Optional<Path> forget(String name) throws IOException {
        Optional<DaemonConfig> osd = config().daemon(name);
        if (osd.isEmpty()) {
            return Optional.empty();
        }
        processes.end(List.of(name), false);
        return Optional.of(LocalConfigWriter.remove(dir, osd.get())).filter(Files::exists);
    }

    /** Lists one more monitor, and returns its name. It votes only once it runs and has been admitted. */
    public String addMonitor() throws IOException {
        return LocalConfigWriter.add(dir, config -> LocalConfigWriter.nextName(config, false), monitor -> monitor)
                .name();
    }

    public ClusterStatus waitClean() {
        return ClusterWaits.clean(admin(), new Deadline(timeout));
    }

    /** Returns once the pool serves. */
    public void createPool(String name, PoolSettings settings) {
        ClusterWaits.createPool(admin(), name, settings, new Deadline(timeout));
    }

    public List<Daemon> ps() {
        List<Daemon> lines = new ArrayList<>();
        for (DaemonConfig daemon : config().daemons()) {
            Long pid = processes.owner(daemon.name()).map(PidFile.Owner::pid).orElse(null);
            lines.add(new Daemon(
                    daemon.name(),
                    pid,
                    pid != null,
                    dir.resolve(daemon.dir()),
                    daemon.address().toString(),
                    daemon.httpUrl()));
        }
        return lines;
    }

    /** Stops every daemon and keeps the data. Monitors go first, so that no acting set changes. */
    public void down() {
        closeClient();
        processes.end(monitors(), false);
        processes.end(names(), false);
    }

    private List<String> monitors() {
        return config().daemons().stream()
                .filter(daemon -> !daemon.isOsd())
                .map(DaemonConfig::name)
                .toList();
    }

    /** Kills every daemon, and deletes the cluster's directory. */
    public void destroy() {
        synchronized (processes) {
            processes.abandon();
            if (Files.exists(dir.resolve(ConfigFile.NAME))) {
                processes.end(names(), true);
            }
            DirectoryTrees.delete(dir);
        }
        closeClient();
        if (exitCleanup != null) {
            exitCleanup.dismiss();
        }
    }

    /** Destroys a throwaway cluster, and leaves any other running. */
    @Override
    public void close() {
        if (exitCleanup != null) {
            destroy();
        }
        closeClient();
    }

    private synchronized void closeClient() {
        if (client != null) {
            client.close();
            client = null;
        }
    }
}
