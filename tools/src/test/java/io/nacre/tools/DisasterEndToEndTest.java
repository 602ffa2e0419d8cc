package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cluster.ClusterWaits;
import io.nacre.tools.cluster.DirectoryTrees;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.wire.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Directories are restored, lost and moved under real processes. */
class DisasterEndToEndTest {
    private static final int OBJECTS = 200;

    @TempDir
    Path dir;

    private Path files;
    private LocalCluster cluster;

    @BeforeEach
    void makeFiles() throws IOException {
        files = Files.createDirectory(dir.resolve("files"));
        for (int i = 0; i < OBJECTS; i++) {
            Files.writeString(files.resolve("f" + i), "text " + i);
        }
    }

    @AfterEach
    void destroy() {
        cluster.destroy();
    }

    @Test
    void aRestoredMonitorAndARestoredOsdCostNothing() throws IOException {
        start(1);
        cluster.down();
        Path oldMonitor = copy("mon.0");
        cluster.up();
        run("pool", "create", "docs", "--size", 2, "--pgs", 2, "--protected", "on")
                .ok();
        run("pool", "rm", "docs", "--yes").fails(1, "protected off");
        for (int i = 0; i < 20; i++) {
            cluster.client().put("docs", "before" + i, new byte[1]);
        }
        cluster.down();
        Path oldOsd = copy("osd.0");
        cluster.up();
        run("import", "docs", files).ok();
        int epoch = cluster.admin().map().epoch();
        cluster.down();

        // The monitor passes the old epoch, and gives the pool's id to another.
        restore("mon.0", oldMonitor);
        cluster.start("mon.0");
        cluster.admin().command(new Command.CreatePool("other", PoolSettings.DEFAULTS.with("size", "2")));
        for (int rate = 1; cluster.admin().map().epoch() <= epoch; rate++) {
            cluster.admin().command(new Command.SetConfig("scrub-rate", rate + "M"));
        }
        run("cluster", "up").fails(4, "gone back in time");
        assertThat(problems())
                .contains("gone back in time", "nothing is changed or deleted", "mon recover mon.0 --yes");
        run("get", "docs", "f1", "-").fails(4, "gone back in time");
        run("mon", "recover", "mon.0", "--yes").fails(1, "mon.0 is running");
        cluster.stop("mon.0");
        run("mon", "recover", "mon.0").fails(2, "--yes");
        run("mon", "recover", "mon.0", "--yes").ok();
        cluster.up();
        cluster.waitClean();
        cluster.down();

        restore("osd.0", oldOsd);
        cluster.start("mon.0");
        cluster.start("osd.0");
        ClusterWaits.until(
                cluster.admin(),
                new Deadline(Duration.ofSeconds(60)),
                "osd.1 was not marked down",
                status -> !status.osds().get(1).up());
        assertThat(problems()).contains("osd.0 started from an older copy", "down, waiting for osd.1");
        Run.osdctl("get", "docs", "f1", "-", "--cluster", cluster.dir(), "--timeout", 1)
                .fails(4, "osd.1");
        cluster.start("osd.1");
        cluster.waitClean();
        List<RecoveryRecord> healed = cluster.admin().history().stream()
                .filter(record -> record.target() == 0)
                .toList();
        assertThat(healed).extracting(RecoveryRecord::method).containsOnly(RecoveryRecord.Method.MERKLE);
        assertThat(healed.stream().mapToLong(RecoveryRecord::pushed).sum()).isEqualTo(OBJECTS);
        requireAll();
    }

    @Test
    void monitorsAreMovedLostAndRebuilt() throws IOException {
        start(3);
        run("pool", "create", "docs", "--size", 2, "--pgs", 2).ok();
        run("import", "docs", files).ok();
        cluster.down();

        // Each daemon gets the address of the next, so that the old ones answer, but wrongly.
        ClusterConfig config = cluster.config();
        List<DaemonConfig> moved = new ArrayList<>();
        for (DaemonConfig daemon : config.daemons()) {
            Address next = config.daemons()
                    .get((moved.size() + 1) % config.daemons().size())
                    .address();
            moved.add(new DaemonConfig(daemon.name(), next, daemon.dir(), daemon.host(), null).withHttp(daemon.http()));
        }
        List<Address> monitors = moved.stream()
                .filter(daemon -> !daemon.isOsd())
                .map(DaemonConfig::address)
                .toList();
        ConfigFile.write(cluster.dir(), new ClusterConfig(config.clusterId(), config.keyFile(), monitors, moved));
        cluster.up();
        ClusterWaits.until(
                cluster.admin(),
                new Deadline(Duration.ofSeconds(60)),
                "the cluster did not settle",
                status -> status.health() == ClusterStatus.Health.OK
                        && status.monitors().stream()
                                .map(ClusterStatus.Monitor::address)
                                .toList()
                                .equals(monitors));
        cluster.down();

        DirectoryTrees.delete(cluster.dataDir("mon.0"));
        DirectoryTrees.delete(cluster.dataDir("mon.1"));
        run("mon", "recover", "mon.0", "--yes").ok();
        cluster.start("mon.0");
        assertThat(problems()).contains("waiting for osd.0, osd.1", "--without");
        cluster.up();
        run("mon", "add", "mon.1").ok();
        run("mon", "add", "mon.2").ok();
        cluster.kill("mon.0");
        cluster.waitClean();
        requireAll();
    }

    private void start(int monitors) throws IOException {
        cluster = LocalCluster.create(dir.resolve("cluster"), 2, monitors, Duration.ofSeconds(90));
        cluster.up();
    }

    private Run run(Object... args) {
        return Run.osdctl(Stream.concat(Stream.of(args), Stream.of("--cluster", cluster.dir(), "--timeout", 90))
                .toArray());
    }

    private String problems() {
        return run("status").out();
    }

    private Path copy(String daemon) throws IOException {
        Path copy = dir.resolve(daemon + ".copy");
        DirectoryTrees.copy(cluster.dataDir(daemon), copy);
        return copy;
    }

    private void restore(String daemon, Path copy) throws IOException {
        DirectoryTrees.delete(cluster.dataDir(daemon));
        Files.move(copy, cluster.dataDir(daemon));
    }

    private void requireAll() {
        Path out = dir.resolve("out");
        run("export", "docs", out).ok();
        for (int i = 0; i < OBJECTS; i++) {
            assertThat(out.resolve("f" + i)).hasContent("text " + i);
        }
    }
}
