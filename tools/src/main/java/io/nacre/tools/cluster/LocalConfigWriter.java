package io.nacre.tools.cluster;

import io.nacre.client.internal.DurableFiles;
import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.daemon.ClusterBootstrap;
import io.nacre.wire.Address;
import io.nacre.wire.auth.Key;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Writes and extends a local cluster's {@code nacre.toml}. */
final class LocalConfigWriter {
    static final int MAX_OSDS = 64;
    static final int MAX_MONITORS = 7;

    /** Runs under the directory's lock. */
    private interface Edit<T> {
        T run() throws IOException;
    }

    private LocalConfigWriter() {}

    /** Changes nothing if the directory already holds a cluster. */
    static void create(Path dir, int osds, int monitors) throws IOException {
        checkCount("--osds", osds, MAX_OSDS);
        checkCount("--mons", monitors, MAX_MONITORS);
        locked(dir, () -> {
            if (Files.exists(dir.resolve(ConfigFile.NAME))) {
                return ConfigFile.read(dir);
            }
            List<DaemonConfig> daemons = new ArrayList<>();
            for (int i = 0; i < monitors + osds; i++) {
                daemons.add(daemon(dir, i < monitors ? "mon." + i : "osd." + (i - monitors), daemons));
            }
            Path key = dir.resolve(ClusterConfig.DEFAULT_KEY_FILE);
            if (Files.notExists(key)) {
                Key.generate().write(key);
            }
            List<Address> seeds =
                    daemons.stream().limit(monitors).map(DaemonConfig::address).toList();
            ClusterConfig config =
                    new ClusterConfig(new SecureRandom().nextLong(), ClusterConfig.DEFAULT_KEY_FILE, seeds, daemons);
            ClusterBootstrap.found(dir, config);
            // Last, so that a cluster which has the file has its monitors too.
            ConfigFile.write(dir, config);
            return config;
        });
    }

    /** Adds the daemon that {@code naming} picks, given the configuration so far. */
    static DaemonConfig add(Path dir, Function<ClusterConfig, String> naming, UnaryOperator<DaemonConfig> adjust)
            throws IOException {
        return locked(dir, () -> {
            ClusterConfig config = ConfigFile.read(dir);
            DaemonConfig added = adjust.apply(daemon(dir, naming.apply(config), config.daemons()));
            List<DaemonConfig> daemons = new ArrayList<>(config.daemons());
            List<Address> seeds = new ArrayList<>(config.monitors());
            daemons.add(added);
            if (added.isOsd()) {
                checkCount(
                        "the number of OSDs",
                        (int) daemons.stream().filter(DaemonConfig::isOsd).count(),
                        MAX_OSDS);
            } else {
                seeds.add(added.address());
            }
            ConfigFile.write(dir, config.withMembers(seeds, daemons));
            return added;
        });
    }

    /** Unlists an OSD, and returns where its data is. A directory with the OSD's name is renamed, to free the name. */
    static Path remove(Path dir, DaemonConfig osd) throws IOException {
        return locked(dir, () -> {
            ClusterConfig config = ConfigFile.read(dir);
            List<DaemonConfig> others = config.daemons().stream()
                    .filter(daemon -> !daemon.name().equals(osd.name()))
                    .toList();
            ConfigFile.write(dir, config.withMembers(config.monitors(), others));
            Path data = dir.resolve(osd.dir());
            if (data.equals(dir.resolve(osd.name())) && Files.exists(data)) {
                data = Files.move(data, dir.resolve(osd.name() + ".removed-" + System.currentTimeMillis()));
                DurableFiles.syncDirectory(dir);
            }
            return data;
        });
    }

    /** Gives every OSD this capacity, and returns those that had another. */
    static List<String> setCapacity(Path dir, long bytes) throws IOException {
        return locked(dir, () -> {
            ClusterConfig config = ConfigFile.read(dir);
            List<DaemonConfig> daemons = config.daemons().stream()
                    .map(daemon -> daemon.isOsd() ? daemon.withCapacity(bytes) : daemon)
                    .toList();
            ConfigFile.write(dir, config.withMembers(config.monitors(), daemons));
            return daemons.stream()
                    .filter(daemon -> !config.daemons().contains(daemon))
                    .map(DaemonConfig::name)
                    .toList();
        });
    }

    static String nextName(ClusterConfig config, boolean osd) {
        int last = config.daemons().stream()
                .filter(daemon -> daemon.isOsd() == osd)
                .mapToInt(DaemonConfig::id)
                .max()
                .orElse(-1);
        return (osd ? "osd." : "mon.") + (last + 1);
    }

    static void checkCount(String what, int count, int max) {
        if (count < 1 || count > max) {
            throw Failure.usage(what + " cannot be " + count + " in a local cluster; use 1 to " + max);
        }
    }

    private static DaemonConfig daemon(Path dir, String name, List<DaemonConfig> others) {
        if (Files.exists(dir.resolve(name))) {
            throw Failure.failed("'" + dir.resolve(name) + "' exists, but " + ConfigFile.NAME
                    + " does not list it; restore that file, or move the directory away");
        }
        // A new OSD is like the last one.
        Long capacity = others.stream()
                .filter(other -> other.isOsd() && name.startsWith("osd."))
                .reduce((earlier, later) -> later)
                .map(DaemonConfig::capacity)
                .orElse(null);
        Ports ports = new Ports(others);
        return new DaemonConfig(name, ports.take(), Path.of(name), DaemonConfig.ownHost(name), null)
                .withCapacity(capacity)
                .withHttp(ports.take());
    }

    private static synchronized <T> T locked(Path dir, Edit<T> edit) throws IOException {
        Path lock = DurableFiles.createDirectories(dir.resolve("run")).resolve("config.lock");
        try (FileChannel channel = FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            channel.lock();
            return edit.run();
        }
    }
}
