package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.tools.store.StoppedOsd;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damage to real stores. The tests share a cluster, and each leaves it sound. */
class DamageEndToEndTest {
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final List<String> NAMES = List.of("flipped", "dropped", "drifted");

    @TempDir
    static Path home;

    private static Run osdctl(Object... args) {
        return osdctl(new byte[0], args);
    }

    private static Run osdctl(byte[] stdin, Object... args) {
        return Run.of(
                stdin,
                Stream.concat(
                                Stream.of(args),
                                Stream.of("--cluster", home.resolve("c"), "--timeout", PATIENCE.toSeconds()))
                        .toArray());
    }

    @BeforeAll
    static void start() {
        osdctl("cluster", "up").ok();
        osdctl("pool", "create", "p", "--pgs", "1", "--tree-height", "6").ok();
        osdctl("config", "set", "scrub-repair", "off").ok();
        putAll();
    }

    @AfterAll
    static void destroy() {
        LocalCluster.open(home.resolve("c"), PATIENCE).destroy();
    }

    @AfterEach
    void nothingIsLost() throws IOException {
        osdctl("wait", "clean").ok();
        assertThat(faults(osdctl("scrub", "p", "--deep", "--json").ok())).isEmpty();
        assertThat(osdctl("audit", "--json").ok().json().get("objects").asInt()).isEqualTo(NAMES.size());
        NAMES.forEach(
                name -> assertThat(osdctl("get", "p", name, "-").ok().bytes()).isEqualTo(bytesOf(name)));
        // The monitor hears of a scrub's end, or of a primary's return, some time after the client.
        assertThat(new Deadline(Duration.ofSeconds(10))
                        .await(() -> status().get("health").asText().equals("ok")))
                .as(() -> status().get("problems").toString())
                .isTrue();
    }

    private static JsonNode status() {
        try {
            return osdctl("status", "--json").json();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void eachDrillIsFoundAndRepaired() throws IOException {
        osdctl("store", "damage", osd(0), "p", "flipped", "--how", "flip", "--yes")
                .fails(1, "in use");
        osdctl("cluster", "down").ok();
        osdctl("store", "damage", osd(0), "p", "flipped", "--how", "flip").fails(1, "--yes");
        osdctl("store", "damage", osd(0), "p", "nothing", "--how", "flip", "--yes")
                .fails(3, "nothing");
        osdctl("store", "damage", osd(0), "p", "flipped", "--how", "flip", "--yes")
                .ok();
        osdctl("store", "damage", osd(1), "p", "dropped", "--how", "drop", "--yes")
                .ok();
        osdctl("store", "damage", osd(2), "p", "drifted", "--how", "leaf", "--yes")
                .ok();
        osdctl("store", "verify", osd(1)).fails(1, "damaged");
        osdctl("cluster", "up").ok();

        Run audit = osdctl("audit", "--no-repair", "--json");
        audit.fails(1, "differ");
        assertThat(audit.json().at("/mismatches/0/osds").toString()).isEqualTo("[2]");
        Run shallow = osdctl("scrub", "p", "--json");
        shallow.fails(1, "--repair");
        assertThat(faults(shallow)).containsExactlyInAnyOrder("dropped 1 missing false", "null 2 tree false");
        assertThat(osdctl("status", "--json").json().get("problems").toString()).contains("osdctl scrub p");
        osdctl("wait", "clean").ok();
        assertThat(faults(osdctl("scrub", "p", "--deep", "--repair", "--json").ok()))
                .containsExactlyInAnyOrder("flipped 0 checksum true", "dropped 1 missing true", "null 2 tree true");
        assertThat(osdctl("pg", "ls", "p", "--json")
                        .json()
                        .at("/0/last_deep_scrub")
                        .isTextual())
                .isTrue();
    }

    @Test
    void aFlipInABlobFileIsAScrubFault() throws IOException {
        osdctl("pool", "set", "p", "extent-threshold", "off").ok();
        osdctl("wait", "clean").ok();
        putAll();
        osdctl("pool", "set", "p", "extent-threshold", "32k").ok();
        // Opening the store moves the write-ahead log's values into a blob file.
        osdctl("cluster", "stop", "osd.0").ok();
        StoppedOsd.openToDamage(osd(0), null).close();
        Path newest = files(0, ".blob").get(0);
        flip(newest, (int) Files.size(newest) - 1000);
        osdctl("cluster", "start", "osd.0").ok();
        osdctl("wait", "clean").ok();
        assertThat(faults(osdctl("scrub", "p", "--deep", "--repair", "--json").ok()))
                .singleElement()
                .asString()
                .endsWith(" 0 checksum true");
    }

    @Test
    void aFlipInAnExtentFileAndADeletedOneAreFoundAndRepaired() throws IOException {
        putAll();
        Path newest = files(0, ".extent").get(0);
        try (var file = new RandomAccessFile(newest.toFile(), "rw")) {
            file.seek(file.length() - 1000);
            int old = file.read();
            file.seek(file.length() - 1000);
            file.write(old + 1);
        }
        osdctl("cluster", "stop", "osd.1").ok();
        for (Path file : files(1, ".extent")) {
            Files.delete(file);
        }
        osdctl("store", "verify", osd(1)).fails(1, "damaged");
        osdctl("cluster", "start", "osd.1").ok();
        osdctl("wait", "clean").ok();
        assertThat(faults(osdctl("scrub", "p", "--deep", "--repair", "--json").ok()))
                .containsExactlyInAnyOrder(
                        "drifted 0 checksum true",
                        "flipped 1 checksum true",
                        "dropped 1 checksum true",
                        "drifted 1 checksum true");
    }

    @Test
    void aFlipInTheWriteAheadLogStopsTheOsdFromStarting() throws IOException {
        putAll();
        osdctl("cluster", "stop", "osd.1", "--kill").ok();
        Path log = files(1, ".log").get(0);
        flip(log, (int) Files.size(log) / 2);
        osdctl("cluster", "start", "osd.1").fails(1, "damaged", "refill");
        startBlank(1);
    }

    @Test
    void aFlipInTableFilesStopsTheOsdFromStarting() throws IOException {
        osdctl("cluster", "stop", "osd.2").ok();
        StoppedOsd.openToDamage(osd(2), null).close();
        for (Path table : files(2, ".sst")) {
            flip(table, 10);
        }
        osdctl("cluster", "start", "osd.2").fails(1, "damaged", "refill");
        startBlank(2);
    }

    private static void startBlank(int id) throws IOException {
        Files.move(osd(id), home.resolve("damaged-" + id));
        osdctl("cluster", "start", "osd." + id).ok();
    }

    private static void putAll() {
        NAMES.forEach(name -> osdctl(bytesOf(name), "put", "p", name, "-").ok());
    }

    private static byte[] bytesOf(String name) {
        byte[] bytes = new byte[3 << 16];
        new SplittableRandom(name.hashCode()).nextBytes(bytes);
        return bytes;
    }

    private static Path osd(int id) {
        return home.resolve("c").resolve("osd." + id);
    }

    /** The newest first. */
    private static List<Path> files(int id, String suffix) throws IOException {
        try (Stream<Path> all = Files.walk(osd(id))) {
            return all.filter(file -> file.toString().endsWith(suffix))
                    .sorted(Comparator.reverseOrder())
                    .toList();
        }
    }

    private static void flip(Path file, int at) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        bytes[at]++;
        Files.write(file, bytes);
    }

    private static List<String> faults(Run scrub) throws IOException {
        List<String> faults = new ArrayList<>();
        for (JsonNode fault : scrub.json().get("faults")) {
            faults.add(Stream.of("object", "osd", "kind", "repaired")
                    .map(field -> fault.get(field).asText())
                    .collect(Collectors.joining(" ")));
        }
        return faults;
    }
}
