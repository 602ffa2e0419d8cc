package io.nacre.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Playing the mutations takes too long for a build, but a change that leaves one behind must not pass. */
class MutationsTest {
    @Test
    void everyEditStillApplies() throws Exception {
        Process check = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "bench/mutations/Mutate.java",
                        "--check")
                .directory(new File(".."))
                .redirectErrorStream(true)
                .start();
        String output = new String(check.getInputStream().readAllBytes(), UTF_8);
        assertThat(check.waitFor())
                .as("port these edits in bench/mutations/edits.toml:%n%s", output)
                .isZero();
    }
}
