package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.nacre.client.internal.config.ConfigFile;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cluster.ClusterWaits;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.wire.Address;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Real OSDs that live but cannot do their work. Each test leaves the cluster clean for the next. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ImpairedOsdEndToEndTest {
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final int OBJECTS = 8;

    @TempDir
    static Path dir;

    private static LoopDisk wal;
    private static LoopDisk data;
    private static LocalCluster cluster;

    @BeforeAll
    static void start() throws IOException {
        wal = LoopDisk.mount(dir.resolve("wal"));
        data = LoopDisk.mount(dir.resolve("data"));
        cluster = LocalCluster.create(dir.resolve("cluster"), 3, 1, PATIENCE);
        Path toml = cluster.dir().resolve(ConfigFile.NAME);
        Files.writeString(
                toml,
                Files.readString(toml)
                        .replace(
                                "dir = \"osd.1\"",
                                "dir = \"%s\"".formatted(data.path().resolve("osd.1")))
                        .replace(
                                "dir = \"osd.2\"",
                                "dir = \"osd.2\"\nwal-dir = \"%s\""
                                        .formatted(wal.path().resolve("osd.2"))));
        // So osd.1's main thread hangs as soon as it logs its trouble, and only the watchdog can speak for it.
        Files.createSymbolicLink(
                Files.createDirectories(cluster.dir().resolve("logs")).resolve("osd.1.0.log"),
                Files.createFile(data.path().resolve("log")));
        cluster.up();
        cluster.createPool("p", PoolSettings.DEFAULTS.with(Map.of("pgs", "4", "size", "3", "min-size", "2")));
    }

    @AfterAll
    static void destroy() {
        CloseHelper.closeAll(() -> wal.thaw(), () -> data.thaw(), () -> cluster.destroy(), wal, data);
    }

    @Test
    void anOsdWhoseWalIsFrozenStepsOutAndReturns() throws Exception {
        freezeUntilDown(wal, 2, wal.path().resolve("osd.2"), "wal");
        awaitReturn("wal");
        assertThat(Web.get(healthUrl(2)).status()).isEqualTo(200);
    }

    @Test
    void anOsdWhoseDataDirectoryAndLogAreFrozenIsNamed() throws Exception {
        freezeUntilDown(data, 1, data.path().resolve("osd.1/db"), "data");
        // A restart is quicker than the wait for which a returning OSD stays out.
        cluster.stop("osd.1");
        cluster.start("osd.1");
        awaitReturn("data");
    }

    @Test
    void anOsdWithoutDescriptorsStepsOutAndReturns() {
        cluster.waitClean();
        limit(0, "--nofile=16:");
        try {
            awaitDown(0, "out of file descriptors", "LimitNOFILE");
            put("descriptors");
        } finally {
            limit(0, "--nofile=1024:");
        }
        awaitReturn("descriptors");
        assertThat(new Deadline(PATIENCE).await(() -> servesHttp(0))).isTrue();
    }

    @Test
    void anOsdThatStopsForAFailedWriteGivesItsReason() throws IOException {
        cluster.waitClean();
        ProcessHandle process = cluster.process("osd.0").orElseThrow();
        // Beyond this size of a file, every write fails.
        limit(0, "--fsize=1:");
        put("failure");
        process.onExit().join();
        try {
            awaitDown(0, "it had to stop", "File too large");
        } finally {
            cluster.start("osd.0");
        }
        awaitReturn("failure");
    }

    private static void freezeUntilDown(LoopDisk disk, int osd, Path directory, String prefix) throws IOException {
        cluster.waitClean();
        try {
            disk.freeze();
            put(prefix);
            awaitDown(osd, directory.toString(), "hangs");
            Web health = Web.get(healthUrl(osd));
            assertThat(health.status()).isEqualTo(503);
            assertThat(health.body()).contains(directory.toString());
        } finally {
            disk.thaw();
        }
    }

    /** Sets a soft limit of an OSD's process. */
    private static void limit(int osd, String limit) {
        assumeTrue(LoopDisk.succeeds("prlimit", "--version"), "prlimit is missing; install util-linux");
        long pid = cluster.process("osd." + osd).orElseThrow().pid();
        assertThat(LoopDisk.succeeds("prlimit", "--pid", pid, limit)).isTrue();
    }

    private static void awaitDown(int osd, String... words) {
        ClusterStatus status = ClusterWaits.until(
                cluster.admin(),
                new Deadline(PATIENCE),
                "osd." + osd + " is not down with " + List.of(words),
                now -> !now.osds().get(osd).up()
                        && Stream.of(words).allMatch(now.osds().get(osd).note()::contains));
        assertThat(status.health()).isNotEqualTo(ClusterStatus.Health.OK);
        assertThat(status.problems())
                .anySatisfy(
                        problem -> assertThat(problem).contains("osd." + osd).contains(words));
    }

    private static void put(String prefix) {
        for (int i = 0; i < OBJECTS; i++) {
            cluster.client().put("p", prefix + i, (prefix + i).getBytes(StandardCharsets.UTF_8));
        }
    }

    private static void awaitReturn(String prefix) {
        ClusterWaits.until(
                cluster.admin(),
                new Deadline(PATIENCE),
                "the cluster did not get well",
                status -> status.clean() && status.health() == ClusterStatus.Health.OK);
        for (int i = 0; i < OBJECTS; i++) {
            assertThat(cluster.client().get("p", prefix + i))
                    .asString(StandardCharsets.UTF_8)
                    .isEqualTo(prefix + i);
        }
    }

    private static boolean servesHttp(int osd) {
        Address address = cluster.daemon("osd." + osd).http();
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), address.port())) {
            return socket.isConnected();
        } catch (IOException e) {
            return false;
        }
    }

    private static String healthUrl(int osd) {
        return "http://" + cluster.daemon("osd." + osd).http() + "/healthz";
    }
}
