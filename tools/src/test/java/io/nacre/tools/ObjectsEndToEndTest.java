package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.wire.auth.Key;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The object commands against one cluster of real processes. */
class ObjectsEndToEndTest {
    private static LocalCluster cluster;

    @TempDir
    Path dir;

    @BeforeAll
    static void start() throws IOException {
        cluster = LocalCluster.throwaway(3, 1, Duration.ofSeconds(90));
        cluster.up();
        osdctl("pool", "create", "p", "--pgs", "2", "--chunk-size", "4k").ok();
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    private static Run osdctl(Object... args) {
        return feed(new byte[0], args);
    }

    private static Run feed(byte[] stdin, Object... args) {
        return Run.of(
                stdin,
                Stream.concat(Stream.of("--cluster", cluster.dir()), Stream.of(args))
                        .toArray());
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private static String crc(Checksum crc, byte[] bytes, int length) {
        crc.update(bytes, 0, length);
        return "%08x".formatted(crc.getValue());
    }

    @Test
    void aFileIsSyncedBeforeItsRenameAndItsDirectoryAfter() throws IOException {
        for (String name : List.of("synced/a", "synced/b", "synced/c")) {
            feed(utf8(name), "put", "p", name, "-").ok();
        }

        assertThat(Syncs.during(
                        dir,
                        () -> osdctl("get", "p", "synced/a", dir.resolve("a")).ok()))
                .containsExactly("/DRAFT", "/");
        assertThat(Syncs.during(
                        dir, () -> osdctl("crush", "export", dir.resolve("a")).ok()))
                .containsExactly("/DRAFT", "/");
        List<String> syncs = Syncs.during(
                dir,
                () -> osdctl("export", "p", dir.resolve("out"), "--prefix", "synced/")
                        .ok());
        assertThat(syncs).startsWith("/", "/out/synced/DRAFT", "/out/synced/DRAFT", "/out/synced/DRAFT");
        assertThat(syncs.subList(4, syncs.size())).containsExactlyInAnyOrder("/out", "/out/synced");
    }

    @Test
    void streamsALargeObjectAndChecksumsIt() throws IOException {
        byte[] bytes = new byte[9_000_001];
        new Random(1).nextBytes(bytes);
        feed(bytes, "put", "p", "large", "-").ok();
        assertThat(osdctl("get", "p", "large", "-").ok().bytes()).isEqualTo(bytes);
        assertThat(osdctl("get", "p", "large", "-", "--offset", "4k", "--length", "10")
                        .ok()
                        .bytes())
                .isEqualTo(Arrays.copyOfRange(bytes, 4096, 4106));
        assertThat(osdctl("checksum", "p", "large", "--length", "5000", "--json")
                        .ok()
                        .json()
                        .get("checksum")
                        .asText())
                .isEqualTo(crc(new CRC32C(), bytes, 5000));
        assertThat(osdctl("checksum", "p", "large", "--type", "crc32")
                        .ok()
                        .out()
                        .strip())
                .isEqualTo(crc(new CRC32(), bytes, bytes.length));
        Path file = Files.write(dir.resolve("large"), bytes);
        osdctl("checksum", "p", "large", "--local", file).ok();
        osdctl("checksum", "p", "large", "--local", Files.writeString(file, "other"))
                .fails(1, "differs");
    }

    @Test
    void editsAnObjectInPlace() throws IOException {
        String name = "@名前 🦪";
        String first = osdctl("put", "p", name, "-", "--meta", "colour=red", "--json")
                .ok()
                .json()
                .get("version")
                .asText();
        assertThat(osdctl("get", "p", name, "-").ok().bytes()).isEmpty();
        feed(utf8("hello world"), "append", "p", name, "-", "--if-version", first)
                .ok();
        feed(utf8("again"), "append", "p", name, "-", "--if-version", first).fails(1, "version");
        feed(utf8("J"), "write", "p", name, "-", "--offset", "0").ok();
        osdctl("truncate", "p", name, "5").ok();
        JsonNode stat = osdctl("stat", "p", name, "--json").ok().json();
        assertThat(stat.get("name").asText()).isEqualTo(name);
        assertThat(stat.get("crc32c").asText()).isEqualTo(crc(new CRC32C(), utf8("Jello"), 5));
        assertThat(stat.at("/metadata/colour").asText()).isEqualTo("red");
        osdctl("concat", "p", "twice", name, name).ok();
        assertThat(osdctl("get", "p", "twice", "-").ok().out()).isEqualTo("JelloJello");
        osdctl("rm", "p", name).ok();
        osdctl("stat", "p", name).fails(3, name);
    }

    @Test
    void aFailedGetLeavesTheFile() throws IOException {
        Path file = Files.writeString(dir.resolve("kept"), "kept");
        osdctl("get", "p", "missing", file).fails(3, "missing");
        osdctl("get", "nopool", "x", file).fails(3, "nopool");
        osdctl("export", "nopool", dir.resolve("out")).fails(3, "nopool");
        assertThat(file).hasContent("kept");
        assertThat(dir.toFile().list()).containsExactly("kept");
    }

    @Test
    void exportReturnsWhatImportTookAndStaysInside() throws IOException {
        osdctl("pool", "create", "files", "--pgs", "4").ok();
        Path in = Files.createDirectories(dir.resolve("in/sub")).getParent();
        for (int i = 0; i < 300; i++) {
            Files.writeString(in.resolve("sub/" + i), "x".repeat(i));
        }
        assertThat(osdctl("import", "files", in, "--json")
                        .ok()
                        .json()
                        .get("objects")
                        .asInt())
                .isEqualTo(300);
        assertThat(osdctl("ls", "files", "--prefix", "sub/29", "--json").ok().json())
                .hasSize(11);
        long counted = 0;
        for (JsonNode pg : osdctl("pg", "ls", "files", "--json").ok().json()) {
            assertThat(pg.get("root").asText()).matches("[0-9a-f]{16}");
            counted += pg.get("objects").asLong();
        }
        assertThat(counted).isEqualTo(300);

        osdctl("put", "files", "../escaped", "-").ok();
        osdctl("put", "files", "sub/1/clash", "-").ok();
        Run export = osdctl("export", "files", dir.resolve("out"));
        assertThat(export.exit()).isEqualTo(1);
        assertThat(export.err()).contains("'../escaped'", "'sub/1/clash'", "2 objects not exported");
        assertThat(dir.toFile().list()).containsExactlyInAnyOrder("in", "out");
        for (int i = 0; i < 300; i++) {
            assertThat(dir.resolve("out/sub/" + i)).hasSameBinaryContentAs(in.resolve("sub/" + i));
        }
    }

    @Test
    void aBatchActsAsIfItsLinesRanInTurn() throws IOException {
        Path file = Files.writeString(dir.resolve("a file"), "ab");
        String script = """
                # Each line depends on the one before, through the object or through the file.
                put p "batch one" 'FILE'
                append p batch\\ one 'FILE'
                get p 'batch one' 'FILE'
                put p batch2 'FILE'
                rm p never-was
                get p batch2 -
                """.replace("FILE", file.toString());
        Run run = feed(utf8(script), "batch", "-");
        run.fails(3, "line 6", "never-was");
        assertThat(run.out()).isEqualTo("abab");

        feed(utf8("rm p never-was\nrm p batch2"), "batch", "-", "--stop-on-error")
                .fails(3, "line 1");
        feed(utf8("rm p batch2\nrm p"), "batch", "-").fails(2, "line 2");
        assertThat(feed(utf8("stat p batch2"), "batch", "-", "--json")
                        .ok()
                        .json()
                        .at("/0/result/size")
                        .asInt())
                .isEqualTo(4);
    }

    @Test
    void changesPoolsAndSettings() throws IOException {
        osdctl("pool", "create", "brief", "--pgs", "1").ok();
        assertThat(osdctl("pool", "set", "brief", "tree-height", "5", "--json")
                        .ok()
                        .json()
                        .get("tree_height")
                        .asInt())
                .isEqualTo(5);
        osdctl("pool", "set", "brief", "tree-height", "25").fails(2, "0 to 24");
        assertThat(osdctl("locate", "brief", "x", "--json").ok().json().get("acting"))
                .hasSize(3);
        osdctl("pool", "rm", "brief").ok();
        assertThat(osdctl("pool", "ls").ok().out()).doesNotContain("brief");
        osdctl("config", "set", "recovery-rate", "1.5 MiB").ok();
        JsonNode settings = osdctl("config", "ls", "--json").ok().json();
        assertThat(settings.get("recovery-rate").longValue()).isEqualTo(3 << 19);
        assertThat(settings.get("balancer").booleanValue()).isTrue();
        assertThat(settings.get("recovery-profile").textValue()).isEqualTo("ssd");
    }

    @Test
    void anotherClustersKeyIsRefused() throws IOException {
        Files.copy(cluster.dir().resolve("nacre.toml"), dir.resolve("nacre.toml"));
        Key.generate().write(dir.resolve("key"));
        Run.osdctl("status", "--cluster", dir).fails(5, "key");
    }
}
