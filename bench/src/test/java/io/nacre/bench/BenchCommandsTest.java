package io.nacre.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.nacre.tools.Osdctl;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A tiny run of each command, on real processes. */
class BenchCommandsTest {
    @TempDir
    Path dir;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();

    private int bench(String line, String... more) {
        List<String> args = new ArrayList<>(List.of(("bench " + line).split(" ", -1)));
        args.addAll(List.of(more));
        if (!args.contains("--dir")) {
            args.addAll(List.of("--dir", dir.toString()));
        }
        return Osdctl.run(InputStream.nullInputStream(), out, err, args.toArray(String[]::new));
    }

    private String errors() {
        return err.toString(StandardCharsets.UTF_8);
    }

    private JsonNode json(String line) throws IOException {
        assertThat(bench(line, "--json")).as(this::errors).isZero();
        return new ObjectMapper().readTree(out.toByteArray());
    }

    @AfterEach
    void noClusterIsLeft() {
        assertThat(dir).isEmptyDirectory();
    }

    @Test
    void writeReportsRateLatencyAndEachDaemon() throws IOException {
        JsonNode report = json("write --objects 300 --in-flight 8 --tree-height 5 --idle 1");

        assertThat(report.get("writes_per_second").asDouble()).isPositive();
        assertThat(report.at("/latency_ms/p50").asDouble())
                .isPositive()
                .isLessThanOrEqualTo(report.at("/latency_ms/p99").asDouble());
        assertThat(report.get("tree_height").asInt()).isEqualTo(5);
        assertThat(report.get("daemons"))
                .hasSize(4)
                .allMatch(daemon -> daemon.get("idle_cpu_percent").isNumber());
    }

    @Test
    void treeCostTimesTheSameWritesAtTwoHeights() throws IOException {
        JsonNode report = json("tree-cost --objects 600 --warm-up 200 --tree-height 5");

        assertThat(report.at("/flat/tree_height").asInt(-1)).isZero();
        assertThat(report.at("/tree/tree_height").asInt()).isEqualTo(5);
        for (JsonNode side : List.of(report.get("flat"), report.get("tree"))) {
            assertThat(Math.round(side.get("writes_per_second").asDouble()
                            * side.get("seconds").asDouble()))
                    .isEqualTo(600);
            assertThat(side.get("longest_freeze_seconds").asDouble()).isPositive();
        }
        assertThat(report.get("ratio").asDouble())
                .isCloseTo(
                        report.at("/flat/seconds").asDouble()
                                / report.at("/tree/seconds").asDouble(),
                        withinPercentage(0.1));
    }

    @Test
    void deltaRebuildsARenamedAndAnEditedFileOverALimitedLink(@TempDir Path before, @TempDir Path after)
            throws IOException {
        byte[] bytes = new byte[1 << 20];
        new Random(1).nextBytes(bytes);
        Files.write(before.resolve("large"), bytes);
        Files.write(after.resolve("renamed"), bytes);
        Files.write(before.resolve("small"), Arrays.copyOfRange(bytes, 0, 30_000));
        Files.write(after.resolve("small"), Arrays.copyOfRange(bytes, 100, 30_000));
        assertThat(bench("delta " + before + " " + before)).isEqualTo(2);
        assertThat(errors()).contains("name two that differ");

        JsonNode row = json("delta " + before + " " + after + " --index --piece-sizes 2k --method on --rates 4M")
                .at("/rows/0");

        assertThat(row.get("index").asText()).isEqualTo("ready");
        assertThat(row.get("shared_pieces").asLong())
                .isGreaterThanOrEqualTo(row.get("pieces").asLong() - 3);
        assertThat(row.get("sent_bytes").asLong() + row.get("returned_bytes").asLong())
                .isBetween(1L, bytes.length / 20L);
    }

    @Test
    void backfillPushesTheSameObjectsByEachMethod() throws IOException {
        JsonNode runs = json("backfill --objects 1000 --stale 2%,empty --method merkle,log,full --transient 5 --kill")
                .get("runs");

        assertThat(runs).extracting(run -> run.get("method").asText()).containsExactly("merkle", "log", "full", "full");
        assertThat(runs).extracting(run -> run.get("objects_pushed").asInt()).containsExactly(20, 20, 20, 1000);
        assertThat(runs.at("/0/objects_examined").asInt()).isBetween(20, 150);
        assertThat(runs.at("/2/objects_examined").asInt()).isEqualTo(1000);
    }

    @Test
    void sweepResizesTheTreesAndResumes(@TempDir Path results) throws IOException {
        String line = "sweep --objects 400 --pgs 2 --thin-neighbour --tree-height 8,3 --stale 20objects --method merkle"
                + " --repeat 1 --writes 0 --out " + results;

        JsonNode runs = json(line).get("runs");

        assertThat(runs).extracting(run -> run.get("actual_height").asInt()).containsExactly(8, 3);
        assertThat(runs).allMatch(run -> run.get("objects_pushed").asInt() == 20);
        assertThat(runs.at("/1/leaves_occupied").asInt()).isBetween(9, 16);
        assertThat(Files.readAllLines(results.resolve("runs.csv"))).hasSize(3);
        assertThat(results.resolve("report.html")).content().contains("<svg", "Objects examined");

        out.reset();
        assertThat(json(line).get("runs")).isEqualTo(runs);
        assertThat(errors()).contains("0 of 2 runs to do");
        assertThat(bench(line, "--seed", "2")).isEqualTo(2);
        assertThat(errors()).contains("was begun with '--seed 1', not '--seed 2'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            write --objects 0                                 | --objects cannot be 0
            write --in-flight 0                               | --in-flight cannot be 0
            write --size 1GiB                                 | --size
            write --pgs 3                                     | power of two
            write --dir no-such-directory                     | not a writable directory
            write --objects 10000000 --size 16MiB             | free
            tree-cost --warm-up -1                            | --warm-up cannot be -1
            tree-cost --objects 9000000 --size 16MiB          | 6 replicas need 825.8 TiB
            write --objects 9020000 --size 16MiB              | 3 replicas need 412.9 TiB
            backfill --tree-height 25                         | 0 to 24
            backfill --stale 101                              | percentage
            backfill --stale NaN                              | percentage
            backfill --method rsync                           | rsync
            backfill --repeat 0                               | --repeat
            backfill --stale empty --method merkle            | full scan
            backfill --method log --size 0 --transient 600000 | a log holds
            sweep --objects 10,-1                             | --objects cannot be -1
            sweep --tree-height 4,x                           | tree-height
            sweep --pgs 1,3                                   | power of two
            sweep --writes -1                                 | --writes cannot be -1
            sweep --cache tepid                               | tepid
            sweep --out pom.xml                               | is a file
            sweep --out .                                     | holds other files
            backfill --objects 10 --stale 11objects           | only 10 objects
            backfill --thin-neighbour                         | second PG
            pace --objects 999                                | --objects cannot be 999
            pace --baseline 0                                 | --baseline cannot be 0
            """)
    void badInputIsTurnedAway(String line, String words) {
        assertThat(bench(line)).as(this::errors).isEqualTo(2);
        assertThat(errors()).contains(words).hasLineCount(1);
    }
}
