package io.nacre.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.simulation.SimCluster;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.tools.daemon.DaemonMain;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No daemon can load the benchmarks, the simulator or the fakes, however it is started. */
class DaemonClassPathTest {
    private static final List<String> PRODUCT = List.of("agrona-2.jar", "nacre-osd-1.jar", "nacre-tools-1.jar");

    @TempDir
    Path dir;

    /** {@code cluster up} and the benchmarks start their daemons this way. */
    @Test
    void aLocalClusterLeavesThemOut() throws Exception {
        Class<?> noSecurity = Class.forName("io.nacre.fakes.NoSecurity");
        try (LocalCluster cluster = LocalCluster.throwaway(dir, 1, 1, Duration.ofSeconds(60))) {
            cluster.up();
            for (String name : List.of("mon.0", "osd.0")) {
                long pid = cluster.process(name).orElseThrow().pid();
                String commandLine = Files.readString(Path.of("/proc/" + pid + "/cmdline"));
                List<URL> urls = new ArrayList<>();
                for (Path entry : classPath(List.of(commandLine.split("\0", -1)))) {
                    urls.add(entry.toUri().toURL());
                }
                try (var loader = new URLClassLoader(urls.toArray(URL[]::new), null)) {
                    assertThat(Stream.of(DaemonMain.class, noSecurity, SimCluster.class, BenchCommands.class))
                            .filteredOn(
                                    type -> loader.findResource(type.getName().replace('.', '/') + ".class") != null)
                            .containsExactly(DaemonMain.class);
                }
            }
        }
    }

    /** The systemd units run the first two. */
    @ParameterizedTest
    @ValueSource(strings = {"mon run 0", "osd run 0", "--cluster sim osd --timeout 5 run 0"})
    void theLauncherLeavesThemOutForADaemon(String line) throws Exception {
        assertThat(launch(line)).containsExactly(PRODUCT);
    }

    /** A JVM silently ignores a class archive unless its class path starts with the one that the archive was made on. */
    @Test
    void theLauncherAppendsThemToTheClassPathOfTheArchiveForOtherCommands() throws Exception {
        List<String> all = new ArrayList<>(PRODUCT);
        all.addAll(testingJars());
        assertThat(launch("bench write")).containsExactly(PRODUCT, all);
    }

    /** Runs the tarball's launcher on empty jars, and returns the jars of each JVM that it would have started. */
    private List<List<String>> launch(String line) throws Exception {
        Path lib = Files.createDirectories(dir.resolve("lib"));
        Path bin = Files.createDirectories(dir.resolve("bin"));
        Files.copy(Path.of("../dist/lib/launch.sh"), lib.resolve("launch.sh"));
        Files.copy(Path.of("../dist/bin/osdctl"), bin.resolve("osdctl"));
        for (String jar :
                Stream.concat(PRODUCT.stream(), testingJars().stream()).toList()) {
            Files.createFile(lib.resolve(jar));
        }
        Files.writeString(bin.resolve("java"), """
                #!/bin/sh
                { printf '%s\\t' "$@"; echo; } >>"$JAVA_HOME/calls"
                """);
        Files.setPosixFilePermissions(bin.resolve("java"), PosixFilePermissions.fromString("rwx------"));

        var launcher = new ProcessBuilder("sh", bin.resolve("osdctl").toString()).redirectErrorStream(true);
        launcher.command().addAll(List.of(line.split(" ", -1)));
        launcher.environment().put("JAVA_HOME", dir.toString());
        launcher.environment().put("XDG_CACHE_HOME", dir.toString());
        Process process = launcher.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();

        return Files.readAllLines(dir.resolve("calls")).stream()
                .map(call -> classPath(List.of(call.split("\t", -1))).stream()
                        .map(jar -> jar.getFileName().toString())
                        .toList())
                .toList();
    }

    /** The names come from the poms, so that a module cannot be renamed past the launcher. */
    private static List<String> testingJars() throws IOException {
        List<String> jars = new ArrayList<>();
        for (String module : List.of("bench", "fakes", "simulation")) {
            String pom = Files.readString(Path.of("..", module, "pom.xml"));
            jars.add(pom.replaceFirst("(?s).*</parent>\\s*<artifactId>(.*?)<.*", "$1-1.jar"));
        }
        return jars;
    }

    private static List<Path> classPath(List<String> arguments) {
        return Stream.of(arguments.get(arguments.indexOf("-cp") + 1).split(":", -1))
                .map(Path::of)
                .toList();
    }
}
