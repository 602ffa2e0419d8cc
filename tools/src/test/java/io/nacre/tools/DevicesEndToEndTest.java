package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Wrong and damaged devices under real daemons. The tests share two killed OSDs, each with a wal-dir of two log files, and
 * put right what they did to them. At the end both start, and nothing is lost.
 */
class DevicesEndToEndTest {
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final int OBJECTS = 90;

    @TempDir
    static Path home;

    private static LocalCluster cluster;

    @BeforeAll
    static void writeAndKill() throws IOException {
        LocalCluster.create(home.resolve("c"), 2, 1, PATIENCE).close();
        Path config = home.resolve("c").resolve(ConfigFile.NAME);
        // A small capacity makes the memtables small, so the data column is flushed while the others are not.
        Files.writeString(
                config,
                Files.readString(config)
                        .replaceAll(
                                "(?m)^name = \"(osd\\.\\d)\"$", "$0\nwal-dir = \"wal-$1\"\ncapacity = \"128 MiB\""));
        cluster = LocalCluster.open(home.resolve("c"), PATIENCE);
        osdctl("cluster", "up").ok();
        osdctl("pool", "create", "p", "--size", "2", "--pgs", "2").ok();
        Path source = Files.createDirectory(home.resolve("source"));
        for (int n = 0; n < OBJECTS; n++) {
            byte[] bytes = new byte[30 << 10];
            new SplittableRandom(n).nextBytes(bytes);
            Files.write(source.resolve("o" + n), bytes);
        }
        osdctl("import", "p", source).ok();
        for (int osd = 0; osd < 2; osd++) {
            Path db = data(osd).resolve("db");
            assertThat(new Deadline(PATIENCE).await(() -> hasFlushed(db))).isTrue();
        }
        cluster.crash("osd.0");
        cluster.crash("osd.1");
    }

    @AfterAll
    static void nothingIsLost() throws IOException {
        try {
            osdctl("cluster", "up").ok();
            osdctl("wait", "clean").ok();
            osdctl("export", "p", home.resolve("final")).ok();
            assertThat(FileTrees.contents(home.resolve("final")))
                    .containsExactlyEntriesOf(FileTrees.contents(home.resolve("source")));
        } finally {
            cluster.destroy();
        }
    }

    @Test
    void swappedLogsAreBothRefused() throws IOException {
        swap(wal(0), wal(1));
        assertRefused(0, "write-ahead log of osd.1", "store of osd.0", "check the mounts");
        assertRefused(1, "write-ahead log of osd.0", "store of osd.1", "check the mounts");
        swap(wal(0), wal(1));
    }

    @Test
    void anotherOsdsWholeStoreIsRefused() throws IOException {
        swap(wal(0), wal(1));
        swap(data(0), data(1));
        assertRefused(0, "holds osd.1", "its own directory");
        swap(data(0), data(1));
        swap(wal(0), wal(1));
    }

    @Test
    void aStoreWithoutItsOlderLogIsRefusedAndSalvaged() throws IOException {
        List<Path> logs = files(wal(0), ".log");
        assertThat(logs).hasSize(2);
        Path aside = Files.move(logs.get(0), home.resolve("log"));
        try {
            assertRefused(0, "damaged", "store export --salvage");
            export(0, "refused").fails(1, "--salvage");

            JsonNode report = salvage(0, "older");

            assertThat(report.get("objects").asInt()).isEqualTo(OBJECTS);
            assertThat(report.get("doubtful"))
                    .isNotEmpty()
                    .hasSize(report.get("doubted").asInt());
            assertThat(report.get("findings").toString()).contains("WAL");
        } finally {
            Files.move(aside, logs.get(0));
        }
    }

    @Test
    void salvageNamesTheObjectsOfADamagedBlobFile() throws IOException {
        Path blob = files(data(1).resolve("db"), ".blob").get(0);
        byte[] whole = Files.readAllBytes(blob);
        byte[] damaged = whole.clone();
        damaged[whole.length / 2] ^= 1;
        Files.write(blob, damaged);
        Path current = Files.move(data(1).resolve("db/CURRENT"), home.resolve("CURRENT"));
        try {
            JsonNode report = salvage(1, "flipped");

            assertThat(report.get("objects").asInt()).isEqualTo(OBJECTS - 1);
            assertThat(report.get("missing")).hasSize(1);
            String name = report.at("/missing/0/name").asText();
            assertThat(home.resolve("flipped").resolve(name)).doesNotExist();
            assertThat(export(1, "text", "--salvage").out()).contains("missing '" + name + "'", "salvaged 89 objects");
        } finally {
            Files.write(blob, whole);
            Files.move(current, data(1).resolve("db/CURRENT"));
        }
    }

    @Test
    void salvageOfAWholeStoreIsComplete() throws IOException {
        JsonNode report = export(0, "whole", "--salvage", "--json").ok().json();
        assertThat(report.get("complete").asBoolean()).isTrue();
        assertThat(report.get("objects").asInt()).isEqualTo(OBJECTS);
    }

    /** Of a damaged store: it exits with 1, changes nothing, and writes only true bytes. */
    private static JsonNode salvage(int osd, String target) throws IOException {
        Map<Path, byte[]> before = disks(osd);
        Run run = export(osd, target, "--salvage", "--json");
        run.fails(1, "not complete");
        assertThat(disks(osd)).containsExactlyEntriesOf(before);
        Map<Path, byte[]> written = FileTrees.contents(home.resolve(target));
        assertThat(FileTrees.contents(home.resolve("source"))).containsAllEntriesOf(written);
        assertThat(files(home.resolve(target), ""))
                .hasSize(run.json().get("objects").asInt());
        return run.json();
    }

    private static Run export(int osd, String target, Object... flags) {
        return osdctl(Stream.concat(
                        Stream.of("store", "export", data(osd), "p", home.resolve(target), "--wal-dir", wal(osd)),
                        Stream.of(flags))
                .toArray());
    }

    private static void assertRefused(int osd, String... words) throws IOException {
        Map<Path, byte[]> before = disks(osd);
        osdctl("cluster", "start", "osd." + osd).fails(1, words);
        assertThat(disks(osd)).containsExactlyEntriesOf(before);
    }

    private static Map<Path, byte[]> disks(int osd) throws IOException {
        Map<Path, byte[]> contents = FileTrees.contents(data(osd));
        FileTrees.contents(wal(osd)).forEach((file, bytes) -> contents.put(wal(osd).resolve(file), bytes));
        return contents;
    }

    private static void swap(Path one, Path other) throws IOException {
        Path aside = Files.move(one, home.resolve("aside"));
        Files.move(other, one);
        Files.move(aside, other);
    }

    /** The manifest is written last. */
    private static boolean hasFlushed(Path db) {
        return Stream.of(".sst", ".blob")
                .allMatch(suffix -> files(db, suffix).stream()
                        .map(Path::toFile)
                        .anyMatch(file -> file.length() > 0
                                && files(db, "").stream()
                                        .filter(other -> other.toString().contains("MANIFEST"))
                                        .anyMatch(
                                                manifest -> manifest.toFile().lastModified() >= file.lastModified())));
    }

    private static List<Path> files(Path dir, String suffix) {
        return Stream.of(Objects.requireNonNull(dir.toFile().list()))
                .filter(name -> name.endsWith(suffix))
                .sorted()
                .map(dir::resolve)
                .toList();
    }

    private static Path data(int osd) {
        return cluster.dataDir("osd." + osd);
    }

    private static Path wal(int osd) {
        return cluster.dir().resolve("wal-osd." + osd);
    }

    private static Run osdctl(Object... args) {
        return Run.osdctl(
                Stream.concat(Stream.of(args), Stream.of("--cluster", cluster.dir(), "--timeout", PATIENCE.toSeconds()))
                        .toArray());
    }
}
