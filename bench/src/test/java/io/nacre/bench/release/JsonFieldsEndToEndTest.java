package io.nacre.bench.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.nacre.tools.Osdctl;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cluster.LocalCluster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands on one cluster, and holds their exit codes and JSON, and its HTTP pages, to each release's. */
class JsonFieldsEndToEndTest {
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final Pattern LABEL = Pattern.compile("\\w+=\"[^\"]*\"");

    // The released lists quote these lines, so only ever add to them.
    private static final String GROWING = """
            --version
            completion
            init --cluster DIR/founded
            key generate DIR/new-key
            key export client DIR/client
            cluster up
            pool create p --pgs 1
            put p a DIR/files/file --meta colour=red
            cluster stop osd.2
            import p DIR/files
            cluster start osd.2
            """;

    private static final String SETTLED = """
            wait clean
            status
            status --watch --count 1
            cluster ps
            osd ls
            pool ls
            pool set p log-entries 100
            pool advise p
            config ls
            config set recovery-rate 20MiB
            recovery history
            scrub p --deep
            audit
            pg ls p
            pg tree p
            pg tree p 1.0
            locate p a
            stat p a
            ls p
            get p a DIR/got
            export p DIR/exported
            checksum p a
            checksum p a --local DIR/files/file
            append p b DIR/files/file
            write p b DIR/files/file --offset 2
            truncate p b 3
            concat p c a b
            set-meta p b colour=blue
            batch DIR/script # exit 3
            rm p c
            stat p missing # exit 3
            stat missing a # exit 3
            stat p # exit 2
            put p a DIR/files/file --if-absent # exit 1
            pool create denied --cluster DIR/client # exit 5
            crush export
            crush export DIR/map
            crush tree
            crush test DIR/map
            crush import DIR/map
            osd ok-to-stop 0
            osd reweight 2 1
            osd out 2 --dry-run
            osd in 2
            recovery pause
            recovery resume
            cluster add-osd --weight 0
            osd drain 3
            osd rm 3
            pool create lost --pgs 1 --size 1
            cluster stop osd.0 --kill
            cluster stop osd.1 --kill
            pg accept-loss lost 0 --osd 2 --yes
            pool rm lost
            mon add
            mon rm mon.1
            cluster down
            pool ls --timeout 0.1 # exit 4
            store verify CLUSTER/osd.0
            store export CLUSTER/osd.0 p DIR/salvaged
            store damage CLUSTER/osd.0 p a --how flip --yes
            """;

    @TempDir
    Path dir;

    private final List<String> results = new ArrayList<>();

    @Test
    void nothingReleasedIsLost() throws Exception {
        Files.writeString(Files.createDirectory(dir.resolve("files")).resolve("file"), "text");
        Files.writeString(dir.resolve("script"), "stat p a\nstat p missing\n");
        List<String> pages = new ArrayList<>();
        try (LocalCluster cluster = LocalCluster.throwaway(3, 1, PATIENCE)) {
            run(cluster, GROWING);
            // Some fields and metrics appear only once the daemons have reported.
            assertThat(new Deadline(PATIENCE)
                            .await(() -> cluster.waitClean().osds().stream().allMatch(osd -> osd.usage() != null)))
                    .isTrue();
            for (LocalCluster.Daemon daemon : cluster.ps()) {
                if (daemon.name().endsWith(".0")) {
                    fetch(daemon, pages);
                }
            }
            run(cluster, SETTLED);
        }
        assertAll(() -> Releases.check("json.txt", results), () -> Releases.check("http.txt", pages));
    }

    private void run(LocalCluster cluster, String script) throws IOException {
        for (String line : script.lines().toList()) {
            String[] expected = line.split(" # exit ", 2);
            String whole = "--json " + expected[0] + (line.contains("--cluster") ? "" : " --cluster CLUSTER")
                    + (line.contains("--timeout") ? "" : " --timeout " + PATIENCE.toSeconds());
            String[] words = Stream.of(whole.split(" "))
                    .map(word -> word.replaceFirst("^DIR", Matcher.quoteReplacement(dir.toString()))
                            .replaceFirst(
                                    "^CLUSTER",
                                    Matcher.quoteReplacement(cluster.dir().toString())))
                    .toArray(String[]::new);
            var out = new ByteArrayOutputStream();
            var err = new ByteArrayOutputStream();
            int exit = Osdctl.run(InputStream.nullInputStream(), out, err, words);
            assertThat(exit)
                    .as("the released exit code of '%s', which said: %s", line, err.toString(UTF_8))
                    .isEqualTo(expected.length == 1 ? 0 : Integer.parseInt(expected[1]));
            collect(expected[0] + ": $", new ObjectMapper().readTree(out.toByteArray()));
        }
    }

    /** {@link JsonRecordsTest} has the types of the fields that are null here. */
    private void collect(String path, JsonNode node) {
        if (node.isMissingNode()) {
            return;
        }
        String type = node.isIntegralNumber() ? "integer" : node.getNodeType().name();
        results.add(path + (node.isNull() ? " may be null" : " is " + type.toLowerCase(Locale.ROOT)));
        if (node.isArray()) {
            node.forEach(item -> collect(path + "[]", item));
        }
        node.properties().forEach(field -> collect(path + "." + field.getKey(), field.getValue()));
    }

    private static void fetch(LocalCluster.Daemon daemon, List<String> lines) throws Exception {
        HttpClient client = HttpClient.newHttpClient();
        for (String route : List.of("/", "/healthz", "/metrics", "/status.json")) {
            HttpResponse<String> page = client.send(
                    HttpRequest.newBuilder(URI.create(daemon.http()).resolve(route))
                            .timeout(PATIENCE)
                            .build(),
                    HttpResponse.BodyHandlers.ofString());
            String subject = daemon.name() + " " + route + ": ";
            if (page.statusCode() == 200) {
                lines.add(subject + page.headers().firstValue("Content-Type").orElseThrow());
            }
            if (route.equals("/metrics")) {
                page.body().lines().flatMap(JsonFieldsEndToEndTest::metric).forEach(fact -> lines.add(subject + fact));
            }
        }
    }

    /** A family's name and type, or a sample's name with each of its labels. */
    private static Stream<String> metric(String line) {
        if (line.startsWith("#")) {
            return line.startsWith("# TYPE ") ? Stream.of(line.substring("# TYPE ".length())) : Stream.empty();
        }
        return LABEL.matcher(line).results().map(label -> line.split("\\{", 2)[0] + " " + label.group());
    }
}
