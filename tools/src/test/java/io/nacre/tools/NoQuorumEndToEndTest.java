package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Reads of the map while one of two monitors is dead. */
class NoQuorumEndToEndTest {
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final List<String> SAME =
            List.of("pool ls", "config ls", "crush export", "crush tree", "locate p a");
    private static final List<String> PARTIAL = List.of("osd ls", "pg ls p", "pg tree p", "pool advise p --objects 9");
    private static final List<String> MISSING = List.of("locate q a", "pg ls q", "pg tree q", "pool advise q");

    @Test
    void answerFromTheLastMapAndSayThatItMayBeOld() throws IOException {
        try (LocalCluster cluster = LocalCluster.throwaway(1, 2, PATIENCE)) {
            cluster.up();
            osdctl(cluster, "pool create p --pgs 1 --size 1").ok();
            Map<String, Run> before = all(cluster);
            MISSING.forEach(line -> before.get(line).fails(3, "no pool 'q'"));
            assertThat(before.values()).noneMatch(run -> run.err().contains("may be old"));

            cluster.crash("mon.1");
            assertThat(new Deadline(PATIENCE)
                            .await(() -> !cluster.admin().status().quorum()))
                    .isTrue();
            // The map will go on showing it up.
            cluster.crash("osd.0");
            Map<String, Run> after = all(cluster);

            assertThat(after.values()).allMatch(run -> run.err().contains("may be old"));
            SAME.forEach(line -> assertThat(after.get(line).ok().out())
                    .isEqualTo(before.get(line).out()));
            PARTIAL.forEach(line -> after.get(line).ok());
            assertThat(after.get("osd ls").json().at("/0/pgs").asInt()).isEqualTo(1);
            JsonNode pg = after.get("pg ls p").json().get(0);
            assertThat(pg.get("state").asText()).isEqualTo("unknown");
            assertThat(pg.get("objects").isNull()).isTrue();
            MISSING.forEach(line -> after.get(line).fails(4, "a later map may have it"));
        }
    }

    /** All at once, since each waits to see whether an election ends. */
    private static Map<String, Run> all(LocalCluster cluster) {
        Map<String, CompletableFuture<Run>> running = new LinkedHashMap<>();
        Stream.of(SAME, PARTIAL, MISSING)
                .flatMap(List::stream)
                .forEach(line -> running.put(
                        line,
                        CompletableFuture.supplyAsync(() -> osdctl(cluster, line), task -> new Thread(task).start())));
        Map<String, Run> runs = new LinkedHashMap<>();
        running.forEach((line, run) -> runs.put(line, run.join()));
        return runs;
    }

    private static Run osdctl(LocalCluster cluster, String line) {
        return Run.osdctl(Stream.concat(
                        Stream.of(line.split(" ")),
                        Stream.of("--json", "--cluster", cluster.dir(), "--timeout", PATIENCE.toSeconds()))
                .toArray());
    }
}
