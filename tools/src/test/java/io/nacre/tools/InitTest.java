package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.tools.cluster.DirectoryTrees;
import io.nacre.wire.Role;
import io.nacre.wire.auth.Key;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InitTest {
    @TempDir
    Path dir;

    @Test
    void theDefaultIsLoopbackAndASecondRunChangesNothing() throws IOException {
        Run first = init().ok();
        ClusterConfig config = ConfigFile.read(cluster());
        assertThat(config.daemons())
                .extracting(daemon -> daemon.address().toString())
                .containsExactly("127.0.0.1:7000", "127.0.0.1:7100", "127.0.0.1:7101", "127.0.0.1:7102");
        assertThat(config.daemons()).extracting(DaemonConfig::host).doesNotHaveDuplicates();
        assertThat(mode(cluster().resolve("key"))).isEqualTo("rw-------");
        assertThat(mode(cluster())).isEqualTo("rwx------");
        String key = Files.readString(cluster().resolve("key"));
        assertThat(first.out() + first.err())
                .doesNotContain(key.substring(key.length() - 20).strip());

        init().fails(1, "is not empty", "only once");
        // A founder that lost its store does not get another.
        DirectoryTrees.delete(cluster().resolve("mon.0"));
        init().fails(1, "is not empty");
        assertThat(cluster().resolve("mon.0")).doesNotExist();
        assertThat(cluster().resolve("key")).hasContent(key);
        assertThat(ConfigFile.read(cluster())).isEqualTo(config);
    }

    @Test
    void theKeyAndTheConfigurationAreSyncedWithEveryNewDirectory() throws IOException {
        init().ok();

        assertThat(Syncs.during(
                        dir,
                        () -> Run.osdctl("key", "export", "client", dir.resolve("a/b"), "--cluster", cluster())
                                .ok()))
                .containsExactly("/", "/a", "/a/b/key", "/a/b", "/a/b/DRAFT", "/a/b");
    }

    @Test
    void onlyTheFirstMonitorGetsAStoreAndNoExportCarriesIt() throws IOException {
        String osd = "[::1]:7500, dir = /mnt/a b/osd.0,wal-dir=/mnt/fast/osd.0";
        init("--mon", "localhost", "--mon", "[::1]", "--mon", "127.0.0.1:9", "--osd", osd)
                .ok();
        ClusterConfig config = ConfigFile.read(cluster());
        assertThat(config.monitors()).hasToString("[localhost:7000, [::1]:7001, 127.0.0.1:9]");
        assertThat(config.daemon("osd.0").orElseThrow())
                .extracting(DaemonConfig::dir, DaemonConfig::walDir)
                .containsExactly(Path.of("/mnt/a b/osd.0"), Path.of("/mnt/fast/osd.0"));
        assertThat(cluster().toFile().list()).containsExactlyInAnyOrder("nacre.toml", "key", "mon.0");

        export(cluster(), "daemon", "host").ok();
        assertThat(dir.resolve("host").toFile().list()).containsExactlyInAnyOrder("nacre.toml", "key");
        assertThat(ConfigFile.read(dir.resolve("host"))).isEqualTo(config);
        assertThat(dir.resolve("host/key")).hasSameTextualContentAs(cluster().resolve("key"));
    }

    @Test
    void aKeyExportsOnlyItsOwnRoleOrALowerOne() throws IOException {
        init().ok();
        export(cluster(), "admin", "admin").ok();
        export(dir.resolve("admin"), "client", "client").ok();
        assertThat(Key.read(dir.resolve("client/key")).role()).isEqualTo(Role.CLIENT);
        assertThat(ConfigFile.read(dir.resolve("client")).daemons()).isEmpty();
        export(dir.resolve("client"), "admin", "more").fails(5, "cannot make the admin key");
        assertThat(dir.resolve("more")).doesNotExist();
        export(cluster(), "client", "admin").fails(1, "is not empty");
        export(cluster(), "clinet", "more").fails(2, "client");
        Run.osdctl("key", "generate", dir.resolve("admin/key")).fails(1, "already exists");
        assertThat(Key.read(dir.resolve("admin/key")).role()).isEqualTo(Role.ADMIN);
        Run.osdctl("key", "generate", dir.resolve("new")).ok();
        assertThat(Key.read(dir.resolve("new")).role()).isEqualTo(Role.DAEMON);
    }

    @Test
    void noDaemonOfAnotherHostIsReportedStopped() throws IOException {
        init().ok();
        export(cluster(), "admin", "admin").ok();
        Run.osdctl("--cluster", dir.resolve("admin"), "cluster", "down").fails(2, "on its host");

        // Only compared with this machine's addresses, never sent to.
        Path file = cluster().resolve("nacre.toml");
        Files.writeString(file, Files.readString(file).replace("127.0.0.1:7102", "192.0.2.77:7102"));
        Run.osdctl("--cluster", cluster(), "cluster", "down").fails(2, "osd.2", "another host");
        Run.osdctl("--cluster", cluster(), "cluster", "stop", "osd.2").fails(2, "another host");
    }

    @Test
    void aMistakeWritesNothing() throws IOException {
        init("--mon", "192.0.2.77").fails(2, "not an address of this machine");
        init("--mon", "fd00::1").fails(2, "brackets");
        init("--mon", "0.0.0.0").fails(2, "cannot connect");
        init("--mon", "localhost:70000").fails(2, "65535");
        init("--mon", "a,b,c").fails(2, "one daemon to an option");
        init("--osd", "192.0.2.77").fails(2, "only one is on loopback");
        init("--osd", "127.0.0.1:8000").fails(2, "taken by mon.0's HTTP server");
        init("--mon", "localhost", "--osd", "127.0.0.1:8000").fails(2, "taken by mon.0's HTTP server");
        init("--osd", "127.0.0.1:7000").fails(2, "taken by mon.0");
        init("--osd", "localhost,dir=/d", "--osd", "localhost,wal-dir=/d/.").fails(2, "taken by osd.0");
        init("--osd", "localhost,waldir=/d").fails(2, "wal-dir");
        Files.createDirectories(dir.resolve("used/db"));
        init("--mon", "localhost,dir=" + dir.resolve("used")).fails(1, "is not empty");
        assertThat(cluster()).doesNotExist();
    }

    @Test
    void aRunThatFailedCanBeRepeatedInAHomeWithTheLaunchersCache() throws IOException {
        Files.createDirectories(cluster().resolve(".cache/nacre"));
        Files.createSymbolicLink(dir.resolve("link"), dir.resolve("absent"));
        String founder = "localhost,wal-dir=" + dir.resolve("link/wal");

        init("--mon", founder).fails(1, "link");
        Files.createDirectory(dir.resolve("absent"));
        init("--mon", founder).ok();
        assertThat(cluster().resolve(".cache/nacre")).exists();
    }

    private Path cluster() {
        return dir.resolve("the cluster");
    }

    private Run init(String... options) {
        return Run.osdctl(Stream.concat(Stream.of("init", "--cluster", cluster()), Stream.of(options))
                .toArray());
    }

    private Run export(Path from, String role, String to) {
        return Run.osdctl("--cluster", from, "key", "export", role, dir.resolve(to));
    }

    private static String mode(Path path) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
    }
}
