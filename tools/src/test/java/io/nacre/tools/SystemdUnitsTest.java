package io.nacre.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The example units, against what the daemons do. */
class SystemdUnitsTest {
    @ParameterizedTest
    @ValueSource(strings = {"mon", "osd"})
    void aDaemonWhoseNameDoesNotResolveIsRestartedForOverTwoMinutes(String kind, @TempDir Path dir) throws Exception {
        Path cluster = dir.resolve("cluster");
        Run.osdctl("init", "--cluster", cluster).ok();
        Path config = cluster.resolve("nacre.toml");
        Files.writeString(
                config,
                Files.readString(config)
                        .replace("127.0.0.1", "node.invalid")
                        .replace("\ndir =", "\nhttp = \"off\"\ndir ="));
        ProcessBuilder daemon = ClusterEndToEndTest.java(Osdctl.class, kind, "run", "0", "--cluster", cluster);
        // With an empty hosts file in place of DNS, every look-up fails at once, which uses up the starts soonest.
        daemon.command().add(1, "-Djdk.net.hosts.file=" + Files.createFile(dir.resolve("hosts")));

        Process process = daemon.start();

        assertThat(new String(process.getInputStream().readAllBytes(), UTF_8)).contains("node.invalid");
        Properties unit = read(kind);
        assertThat(process.waitFor()).isNotZero();
        assertThat(unit.getProperty("Restart")).isEqualTo("on-failure");
        assertThat(unit.getProperty("RestartPreventExitStatus").split(" "))
                .doesNotContain(Integer.toString(process.exitValue()));
        int restarts = Integer.parseInt(unit.getProperty("StartLimitBurst")) - 1;
        assertThat(restarts * Integer.parseInt(unit.getProperty("RestartSec"))).isGreaterThan(120);
    }

    private static Properties read(String kind) throws IOException {
        Properties unit = new Properties();
        try (Reader in = Files.newBufferedReader(Path.of("../dist/systemd/nacre-" + kind + "@.service"))) {
            unit.load(in);
        }
        return unit;
    }
}
