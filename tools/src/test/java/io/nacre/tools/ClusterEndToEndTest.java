package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cluster.DirectoryTrees;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.wire.Address;
import java.io.IOException;
import java.io.OutputStream;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The life of local clusters, on real processes. */
class ClusterEndToEndTest {
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    @TempDir
    Path dir;

    private Path home() {
        return dir.resolve("a cluster");
    }

    private Run osdctl(Object... args) {
        return Run.osdctl(
                Stream.concat(Stream.of(args), Stream.of("--cluster", home(), "--timeout", PATIENCE.toSeconds()))
                        .toArray());
    }

    @AfterEach
    void destroy() {
        if (Files.exists(home())) {
            LocalCluster.open(home(), PATIENCE).destroy();
        }
    }

    /** A JVM with this one's class path and options. */
    static ProcessBuilder java(Class<?> main, Object... args) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@src/main/resources/io/nacre/tools/jvm.options",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
        Stream.of(args).map(Object::toString).forEach(command::add);
        return new ProcessBuilder(command).redirectErrorStream(true);
    }

    @Test
    void anOutageHealsAndTheClusterRestartsAsItWas() throws Exception {
        osdctl("cluster", "up").ok();
        osdctl("pool", "create", "p", "--pgs", "1", "--log-entries", "0").ok();
        Path file = Files.writeString(dir.resolve("file"), "bytes");
        osdctl("put", "p", "old", file).ok();
        Path osd = home().resolve("osd.2");
        osdctl("store", "verify", osd).fails(1, "in use");
        Process second =
                java(Osdctl.class, "osd", "run", "2", "--cluster", home()).start();
        assertThat(new String(second.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .contains("already runs")
                .hasLineCount(1);
        assertThat(second.waitFor()).isEqualTo(1);

        osdctl("cluster", "stop", "osd.2", "--kill").ok();
        assertThat(osdctl("status", "--json").ok().json().at("/osds/2/up").asBoolean(true))
                .isFalse();
        osdctl("put", "p", "new", file).ok();
        osdctl("rm", "p", "old").ok();
        Address address = LocalCluster.open(home(), PATIENCE).daemon("osd.2").address();
        try (DatagramSocket squatter = new DatagramSocket(new InetSocketAddress(address.host(), address.port()))) {
            osdctl("cluster", "start", "osd.2")
                    .fails(1, "osd.2 did not start", String.valueOf(squatter.getLocalPort()));
        }
        osdctl("cluster", "start", "osd.2").ok();
        osdctl("wait", "clean").ok();
        JsonNode history = osdctl("recovery", "history", "--json").ok().json();
        JsonNode last = history.get(history.size() - 1);
        assertThat(last.get("objects_pushed").asInt()).isEqualTo(1);
        assertThat(last.get("objects_deleted").asInt()).isEqualTo(1);

        assertTheRecoveryCanBeSeen();

        JsonNode acting = osdctl("locate", "p", "new", "--json").ok().json().get("acting");
        osdctl("cluster", "down").ok();
        assertThat(osdctl("cluster", "ps", "--json").ok().json())
                .hasSize(4)
                .noneMatch(line -> line.get("running").asBoolean());
        Run.osdctl("put", "p", "late", file, "--cluster", home(), "--timeout", "0.5")
                .fails(4, "cluster up");
        osdctl("store", "verify", osd).ok();
        osdctl("store", "export", osd, "nopool", dir.resolve("out")).fails(3, "nopool");
        Path out = Files.createDirectories(dir.resolve("out"));
        assertThat(Syncs.during(
                        out, () -> osdctl("store", "export", osd, "p", out).ok()))
                .containsExactly("/DRAFT", "/");
        assertThat(dir.resolve("out").toFile().list()).containsExactly("new");

        // A pid that some other process has taken since.
        Files.writeString(
                home().resolve("run/osd.0.pid"), ProcessHandle.current().pid() + "\n0\n");
        osdctl("cluster", "stop", "osd.0", "--kill").ok();
        osdctl("cluster", "up").ok();
        assertThat(osdctl("get", "p", "new", "-").ok().out()).isEqualTo("bytes");
        assertThat(osdctl("locate", "p", "new", "--json").ok().json().get("acting"))
                .containsExactlyInAnyOrderElementsOf(acting);
        assertThat(osdctl("cluster", "add-osd", "--json")
                        .ok()
                        .json()
                        .get("name")
                        .asText())
                .isEqualTo("osd.3");
        assertThat(osdctl("wait", "clean", "--json").ok().json().get("osds")).hasSize(4);
    }

    private void assertTheRecoveryCanBeSeen() throws IOException {
        List<String> urls = osdctl("cluster", "ps", "--json").ok().json().findValuesAsText("http");
        List<Web> scrapes = urls.stream().map(url -> Web.get(url + "/metrics")).toList();
        assertThat(urls).hasSize(4).allMatch(url -> Web.get(url + "/healthz").equals(new Web(200, "ok\n")));
        for (Web scrape : scrapes) {
            assertThat(scrape.body().lines()).allMatch(line -> line.matches("(# (HELP|TYPE) )?nacre_.*"));
            assertThat(scrape.metric("nacre_wire_bytes_sent_total")).isPositive();
            assertThat(scrape.metric("nacre_store_written_bytes_total")).isPositive();
            assertThat(scrape.metric("nacre_wire_dropped_frames_total{reason=\"forged\"}"))
                    .isZero();
        }
        assertThat(scrapes.get(0).metric("nacre_cluster_osd_up{osd=\"osd.2\"}")).isEqualTo(1);
        assertThat(scrapes.stream()
                        .skip(1)
                        .mapToDouble(osd -> osd.metric("nacre_osd_recovery_objects_total{action=\"pushed\"}"))
                        .sum())
                .isEqualTo(1);
        assertThat(Web.get(urls.get(0) + "/").body()).contains("<title>Nacre</title>", "\"name\":\"p\"");
        assertThat(Web.get(urls.get(1) + "/status.json").status()).isEqualTo(404);

        assertThat(osdctl("status", "--watch", "--count", "2", "--interval", "0.1", "--json")
                        .ok()
                        .out()
                        .lines())
                .hasSize(2)
                .allMatch(line -> line.startsWith("{\"health\""));
        assertThat(osdctl("status", "--watch", "--count", "1").ok().out())
                .contains("pool p: 1 PG")
                .doesNotContain("\033");
        assertThat(osdctl("pg", "tree", "p", "0").ok().out()).contains("root ", "none runs");
        osdctl("pg", "tree", "p", "1").fails(2, "not in pool");
        osdctl("pg", "tree", "nopool").fails(3, "nopool");
        assertThat(Files.readString(home().resolve("logs/mon.0.0.log")))
                .contains("there is a quorum", "pool p is created", "osd.2 is down, in", "osd.2 is up, in");
    }

    @Test
    void copyingFilesNeverReachesIntoTheClusterNorPassesAPartialCopyOff() throws IOException {
        osdctl("cluster", "up", "--osds", "2").ok();
        osdctl("pool", "create", "p", "--pgs", "1", "--size", "2").ok();
        osdctl("cluster", "stop", "osd.1").ok();
        for (int i = 0; i < 9; i++) {
            Files.writeString(dir.resolve("file" + i), "x".repeat(1000));
        }
        assertThat(osdctl("import", "p", dir).ok().err()).contains("the cluster's own directory");
        assertThat(osdctl("ls", "p").ok().out().lines()).hasSize(9);
        assertThat(osdctl("get", "p", "file0", "/dev/stdout").ok().bytes()).hasSize(1000);

        String key = Files.readString(home().resolve("key"));
        osdctl("put", "p", "a cluster/key", "-").ok();
        osdctl("export", "p", dir).fails(1, "the cluster's own directory");
        assertThat(home().resolve("key")).hasContent(key);

        osdctl("config", "set", "recovery-rate", "1").ok();
        osdctl("cluster", "start", "osd.1").ok();
        assertThat(new Deadline(PATIENCE)
                        .await(() ->
                                osdctl("status", "--json").ok().out().matches("(?s).*\"objects_left\": ?[1-9],.*")))
                .isTrue();
        osdctl("cluster", "stop", "osd.1").ok();
        osdctl("store", "export", home().resolve("osd.1"), "p", dir.resolve("out"))
                .fails(1, "mid-recovery");
    }

    @Test
    void aBlankMonitorVotesOnlyOnceAdmitted() throws IOException {
        osdctl("cluster", "up", "--osds", "1", "--mons", "3").ok();
        osdctl("cluster", "stop", "mon.1").ok();
        DirectoryTrees.delete(home().resolve("mon.1"));
        osdctl("cluster", "start", "mon.1").ok();
        assertThat(osdctl("status", "--json").ok().json().get("health").asText())
                .isEqualTo("warn");
        osdctl("mon", "add", "mon.1").ok();
        osdctl("cluster", "stop", "mon.0", "--kill").ok();
        osdctl("config", "set", "recovery-rate", "1k").ok();
        osdctl("mon", "rm", "mon.0").ok();
        assertThat(osdctl("status", "--json").ok().json().get("monitors")).hasSize(2);
        osdctl("mon", "add").ok();
        assertThat(osdctl("status", "--json").ok().json().get("monitors")).hasSize(3);
    }

    @Test
    void theDemoHealsBothWaysAndLeavesItsDirectoryAlone() throws IOException {
        for (int i = 0; i < 900; i++) {
            Files.writeString(dir.resolve("f" + i), "file " + i);
        }
        JsonNode report = osdctl("demo", dir, "--json").ok().json();
        for (String method : List.of("merkle", "full")) {
            assertThat(report.get(method).get("method").asText()).isEqualTo(method);
            assertThat(report.get(method).get("objects_pushed").asInt()).isEqualTo(6);
            assertThat(report.get(method).get("objects_deleted").asInt()).isEqualTo(3);
        }
        assertThat(report.at("/full/objects_examined").asInt()).isEqualTo(900);
        assertThat(report.at("/merkle/objects_examined").asInt()).isLessThan(300);
        assertThat(report.get("verified_replicas").asInt()).isEqualTo(3);
        assertThat(dir.toFile().list()).hasSize(900);
    }

    /** Starts a throwaway cluster, freezes a daemon of it, and waits to be killed. */
    static final class Parent {
        private Parent() {}

        public static void main(String[] args) throws IOException {
            LocalCluster cluster = LocalCluster.throwaway(Path.of(args[0]), 1, 1, PATIENCE);
            cluster.up();
            cluster.freeze("osd.0");
            System.out.write('!');
            System.out.flush();
            System.in.transferTo(OutputStream.nullOutputStream());
        }
    }

    @Test
    void aThrowawayClusterDoesNotOutliveAKilledParent() throws Exception {
        Process parent = java(Parent.class, dir).redirectErrorStream(false).start();
        List<ProcessHandle> children;
        try {
            assertThat(parent.getInputStream().read()).isEqualTo('!');
            children = parent.children().toList();
        } finally {
            parent.toHandle().destroyForcibly();
        }
        assertThat(children).hasSizeGreaterThanOrEqualTo(2);
        // A zombie is alive to Java, but has no command.
        assertThat(new Deadline(PATIENCE)
                        .await(() -> dir.toFile().list().length == 0
                                && children.stream()
                                        .allMatch(
                                                child -> child.info().command().isEmpty())))
                .isTrue();
    }
}
