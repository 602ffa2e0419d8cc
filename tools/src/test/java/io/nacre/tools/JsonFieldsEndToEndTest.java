package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** JSON fields take their names from records, so a rename would break users' scripts unseen. Only ever add here. */
class JsonFieldsEndToEndTest {
    /** Commands in turn, each followed by its fields. */
    private static final String SESSION = """
            pool create p --pgs 1: name id target_pgs pgs size min_size tree_height log_entries backfill chunk_size \
            placement rule delta piece_size
            put p a DIR/file: name size version crc32c
            cluster stop osd.2: name pid running dir address http
            import p DIR: objects bytes failed seconds
            cluster start osd.2: name pid running dir address http
            wait clean: health
            status: health epoch leader problems monitors.name monitors.address monitors.state osds.id osds.up osds.in \
            osds.pgs osds.note osds.usage.used_bytes osds.usage.available_bytes osds.usage.fullness pgs.active+clean \
            recovery.objects_left recovery.bytes_left recovery.eta_seconds
            osd ls: id up in host device_class weight pgs primaries address note usage.fullness
            pg ls p: pg state primary acting up objects bytes root tree_height last_scrub last_deep_scrub faults
            pg tree p: id name objects bytes states.state states.look states.pgs grid acting recoveries
            pg tree p 1.0: pg state acting up objects root tree_height recovery
            recovery history: pool pg target method objects_held objects_examined objects_pushed objects_deleted \
            discovery_bytes data_bytes search_rounds seconds delta.returned_bytes delta.metadata_bytes delta.pieces \
            delta.shared_pieces delta.false_candidates delta.fallbacks delta.index
            recovery pause: paused
            scrub p: objects faults complete
            audit: pgs objects report_bytes mismatches complete skipped seconds
            locate p a: pg primary acting up
            stat p a: name size version crc32c metadata
            checksum p a --local DIR/file: checksum local equal
            rm p a: removed
            osd ok-to-stop 0: ok_to_stop
            osd out 2 --dry-run: dry_run copies objects bytes moves.pg moves.from moves.to moves.objects moves.bytes warnings
            crush tree: nodes.id nodes.name nodes.type nodes.device_class nodes.weight nodes.children rules
            pool rm p: removed
            mon add: epoch
            """;

    @Test
    void noFieldIsLost(@TempDir Path dir) throws IOException {
        Files.writeString(dir.resolve("file"), "text");
        try (LocalCluster cluster = LocalCluster.throwaway(3, 1, Duration.ofSeconds(90))) {
            cluster.up();
            for (String line : SESSION.lines().toList()) {
                String[] parts = line.split(": ", 2);
                Stream<String> words = Stream.of(parts[0].split(" ")).map(word -> word.replace("DIR", dir.toString()));
                Run run = Run.osdctl(Stream.concat(Stream.of("--json", "--cluster", cluster.dir()), words)
                        .toArray());
                Set<String> fields = new TreeSet<>();
                collect(run.ok().json(), "", fields);
                assertThat(fields).as(parts[0]).contains(parts[1].split(" "));
            }
        }
    }

    private static void collect(JsonNode node, String prefix, Set<String> fields) {
        if (node.isArray()) {
            node.forEach(item -> collect(item, prefix, fields));
        }
        for (var field : node.properties()) {
            fields.add(prefix + field.getKey());
            collect(field.getValue(), prefix + field.getKey() + ".", fields);
        }
    }
}
