package io.nacre.tools;

import static io.nacre.tools.FileTrees.contents;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.ReleaseVersion;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.wire.Address;
import io.nacre.wire.auth.Key;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Clusters that earlier builds wrote, with {@code src/test/fixtures/make}. In each, osd.1 has missed some writes. */
class StoredFormatTest {
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    @TempDir
    Path dir;

    static List<Path> fixtures() throws IOException {
        return list(Path.of("src/test/fixtures")).stream()
                .filter(file -> file.toString().endsWith(".zip"))
                .toList();
    }

    @AfterEach
    void destroy() {
        LocalCluster.open(home(), PATIENCE).destroy();
    }

    @ParameterizedTest
    @MethodSource("fixtures")
    void opensWholeAndHealsFromItsLogsAndTrees(Path fixture) throws IOException {
        unpack(fixture);
        Map<Path, byte[]> unpacked = contents(home());
        osdctl("store", "verify", home().resolve("osd.0")).ok();
        osdctl("store", "verify", home().resolve("osd.1")).ok();
        assertThat(contents(home())).containsExactlyEntriesOf(unpacked);

        awaitFreePorts();
        osdctl("cluster", "up").ok();
        osdctl("wait", "clean").ok();

        List<String> answers = Files.readAllLines(dir.resolve("answers"));
        assertThat(answers).hasSizeGreaterThan(10);
        for (String line : answers) {
            String[] words = line.split("\t", -1);
            JsonNode now = osdctl((Object[]) Arrays.copyOf(words, words.length - 1))
                    .ok()
                    .json();
            assertHolds(now, new ObjectMapper().readTree(words[words.length - 1]), line);
        }
        Set<String> methods = new TreeSet<>();
        for (JsonNode recovery : osdctl("recovery", "history").ok().json()) {
            if (recovery.get("objects_pushed").asInt() > 0) {
                methods.add(recovery.get("method").asText());
            }
        }
        assertThat(methods).contains("log", "merkle");

        osdctl("cluster", "down").ok();
        assertThat(home().resolve("mon.0/FORMAT"))
                .hasContent("nacre monitor " + ReleaseVersion.current().monitorFormat());
        assertThat(home().resolve("osd.0/FORMAT"))
                .hasContent("nacre osd " + ReleaseVersion.current().osdFormat());
        assertBothOsdsHoldTheObjects();
    }

    @Test
    void takesWritesAndHealsThoughItsOsdsAreKilledInMidUpgrade() throws IOException, InterruptedException {
        unpack(fixtures().get(0));
        awaitFreePorts();
        try (LocalCluster cluster = LocalCluster.open(home(), PATIENCE)) {
            cluster.spawn("mon.0");
            killOnceItsFormatChanges(cluster, "osd.0");
            cluster.up(List.of("mon.0", "osd.0"));

            // These mix new chunks and manifests with old ones, while osd.1 is still at format 1.
            write("chunked", "three-chunks", 5000, 100);
            write("chunked", "sparse", 5 << 20, 3);
            write("small", "note 2", 3, 300_000);
            osdctl("rm", "small", "note 3").ok();
            Files.delete(dir.resolve("objects/small/note 3"));
            cluster.crash("osd.0");
            killOnceItsFormatChanges(cluster, "osd.1");

            cluster.up();
            cluster.waitClean();
            for (String pool : List.of("small", "chunked", "ring")) {
                osdctl("scrub", pool, "--deep").ok();
            }
            assertThat(osdctl("stat", "small", "note 1")
                            .ok()
                            .json()
                            .get("modified")
                            .isNull())
                    .isTrue();
            assertThat(Instant.parse(osdctl("stat", "small", "note 2")
                            .ok()
                            .json()
                            .get("modified")
                            .asText()))
                    .isAfter(Instant.EPOCH);
            cluster.down();
        }
        assertBothOsdsHoldTheObjects();
    }

    @Test
    void anUnknownVersionIsRefusedAndLeftUntouched() throws IOException {
        unpack(fixtures().get(0));
        for (String daemon : List.of("mon.0", "osd.0")) {
            Path data = home().resolve(daemon);
            Path format = data.resolve("FORMAT");
            Files.writeString(format, Files.readString(format).replaceFirst("\\d+", "999"));
            Map<Path, byte[]> before = contents(data);

            osdctl("cluster", "start", daemon).fails(2, "format version 999", "use the release that wrote it");
            osdctl("store", "verify", data).fails(2, daemon);

            assertThat(contents(data)).containsExactlyEntriesOf(before);
        }
    }

    @Test
    void anotherDaemonsStoreIsRefusedBeforeItIsUpgraded() throws IOException {
        unpack(fixtures().get(0));
        Path config = home().resolve(ConfigFile.NAME);
        Files.writeString(config, Files.readString(config).replace("name = \"mon.0\"", "name = \"mon.7\""));
        Files.move(home().resolve("osd.0"), dir.resolve("unmounted"));
        Path osd = Files.move(home().resolve("osd.1"), home().resolve("osd.0"));
        Path monitor = home().resolve(
                        ConfigFile.read(home()).daemon("mon.7").orElseThrow().dir());
        Files.move(home().resolve("mon.0"), monitor);
        Map<Path, byte[]> osdBefore = contents(osd);
        Map<Path, byte[]> monitorBefore = contents(monitor);

        osdctl("cluster", "start", "osd.0").fails(1, "holds osd.1");
        osdctl("cluster", "start", "mon.7").fails(1, "belongs to mon.0");

        assertThat(contents(osd)).containsExactlyEntriesOf(osdBefore);
        assertThat(contents(monitor)).containsExactlyEntriesOf(monitorBefore);
    }

    private void killOnceItsFormatChanges(LocalCluster cluster, String osd) throws IOException, InterruptedException {
        Path format = home().resolve(osd).resolve("FORMAT");
        String released = Files.readString(format);
        cluster.spawn(osd);
        ProcessHandle process = cluster.process(osd).orElseThrow();
        while (Files.readString(format).equals(released)) {
            assertThat(process.isAlive()).isTrue();
            Thread.sleep(1);
        }
        process.destroyForcibly();
        cluster.crash(osd);
    }

    /** Writes to an object, and to the file that says what it must hold. */
    private void write(String pool, String name, int offset, int length) throws IOException {
        byte[] data = new byte[length];
        new Random(offset).nextBytes(data);
        osdctl("write", pool, name, Files.write(dir.resolve("data"), data), "--offset", offset)
                .ok();
        try (var file = new RandomAccessFile(
                dir.resolve("objects").resolve(pool).resolve(name).toFile(), "rw")) {
            file.seek(offset);
            file.write(data);
        }
    }

    private void assertBothOsdsHoldTheObjects() throws IOException {
        for (String osd : List.of("osd.0", "osd.1")) {
            for (Path pool : list(dir.resolve("objects"))) {
                Path copy = dir.resolve("copies").resolve(osd).resolve(pool.getFileName());
                osdctl("store", "export", home().resolve(osd), pool.getFileName(), copy)
                        .ok();
                assertThat(contents(copy)).containsExactlyEntriesOf(contents(pool));
            }
        }
    }

    /** The map holds the monitor's address, so the ports are given, and another run of this test may have them. */
    private void awaitFreePorts() {
        assertThat(new Deadline(PATIENCE)
                        .await(() -> ConfigFile.read(home()).daemons().stream()
                                .allMatch(daemon -> isFree(daemon.address()))))
                .isTrue();
    }

    /** A later release may add fields, but not drop or change one. */
    private static void assertHolds(JsonNode now, JsonNode then, String where) {
        if (then.isObject()) {
            then.properties().forEach(field -> assertHolds(now.path(field.getKey()), field.getValue(), where));
        } else if (then.isArray()) {
            assertThat(now.size()).as(where).isEqualTo(then.size());
            for (int i = 0; i < then.size(); i++) {
                assertHolds(now.get(i), then.get(i), where);
            }
        } else {
            assertThat(now.toString()).as(where).isEqualTo(then.toString());
        }
    }

    private Path home() {
        return dir.resolve("cluster");
    }

    private Run osdctl(Object... args) {
        return Run.osdctl(Stream.concat(
                        Stream.of(args), Stream.of("--cluster", home(), "--timeout", PATIENCE.toSeconds(), "--json"))
                .toArray());
    }

    private void unpack(Path fixture) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(fixture))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                if (entry.isDirectory()) {
                    Files.createDirectories(dir.resolve(entry.getName()));
                } else {
                    Files.copy(zip, dir.resolve(entry.getName()));
                }
            }
        }
        Key.generate().write(home().resolve("key"));
    }

    private static List<Path> list(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.sorted().toList();
        }
    }

    private static boolean isFree(Address address) {
        try (DatagramSocket socket = new DatagramSocket(new InetSocketAddress(address.host(), address.port()))) {
            return socket.isBound();
        } catch (IOException e) {
            return false;
        }
    }
}
