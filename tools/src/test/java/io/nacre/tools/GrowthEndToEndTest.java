package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cluster of real processes grows and shrinks. */
class GrowthEndToEndTest {
    private static final int OBJECTS = 60;

    @TempDir
    Path dir;

    private static Run on(LocalCluster cluster, Object... args) {
        return Run.osdctl(
                Stream.concat(Stream.of(args), Stream.of("--cluster", cluster.dir(), "--timeout", 90, "--json"))
                        .toArray());
    }

    @Test
    void anOsdIsAddedAndAnotherDrainedAndRemoved() throws IOException {
        Path files = Files.createDirectory(dir.resolve("files"));
        for (int i = 0; i < OBJECTS; i++) {
            Files.writeString(files.resolve("f" + i), "text " + i);
        }
        try (LocalCluster cluster = LocalCluster.create(dir.resolve("cluster"), 2, 1, Duration.ofSeconds(90))) {
            try {
                cluster.up();
                growAndShrink(cluster, files);
            } finally {
                cluster.destroy();
            }
        }
    }

    private void growAndShrink(LocalCluster cluster, Path files) throws IOException {
        on(cluster, "pool", "create", "p", "--pgs", 4, "--size", 2, "--placement", "ring")
                .ok();
        on(cluster, "import", "p", files).ok();
        on(cluster, "osd", "drain", 0).fails(1, "nowhere to go");
        on(cluster, "osd", "ok-to-stop", 0, 1).fails(1, "PGs 1.0");

        on(cluster, "cluster", "add-osd", "--weight", 2, "--class", "ssd").ok();
        JsonNode added = on(cluster, "osd", "ls").ok().json().get(2);
        assertThat(added.get("weight").asDouble()).isEqualTo(2);
        assertThat(added.get("device_class").asText()).isEqualTo("ssd");
        on(cluster, "pool", "set", "p", "pgs", 8).ok();
        on(cluster, "wait", "clean").ok();
        assertThat(on(cluster, "pool", "advise", "p").ok().json().get("objects").asInt())
                .isEqualTo(OBJECTS);

        Path map = dir.resolve("map.txt");
        on(cluster, "crush", "export", map).ok();
        assertThat(on(cluster, "crush", "import", map).ok().json().get("moves")).isEmpty();
        assertThat(on(cluster, "crush", "test", map, "--replicas", 4, "--inputs", 10)
                        .ok()
                        .json()
                        .get("bad_mappings")
                        .asInt())
                .isEqualTo(10);

        on(cluster, "osd", "rm", 0).fails(1, "still needed by PG");
        assertThat(on(cluster, "osd", "drain", 0, "--dry-run")
                        .ok()
                        .json()
                        .get("objects")
                        .asInt())
                .isPositive();
        on(cluster, "osd", "drain", 0).ok();
        on(cluster, "osd", "rm", 0).ok();
        assertThat(cluster.names()).containsExactly("mon.0", "osd.1", "osd.2");

        on(cluster, "pool", "set", "p", "pgs", 4).ok();
        on(cluster, "wait", "clean").ok();
        assertThat(on(cluster, "pg", "ls", "p").ok().json()).hasSize(4);
        on(cluster, "export", "p", dir.resolve("out")).ok();
        for (int i = 0; i < OBJECTS; i++) {
            assertThat(dir.resolve("out/f" + i)).hasContent("text " + i);
        }
    }
}
