package io.nacre.tools;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Logging;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.tools.daemon.DaemonMain;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/**
 * Runs a small cluster and the common commands in one JVM, in the directory that it is given. The launcher archives the
 * classes that this loads, so that later processes start sooner.
 */
public final class ClassArchiveWarmup {
    private static final int TIMEOUT_SECONDS = 20;

    private ClassArchiveWarmup() {}

    public static void main(String[] args) {
        Logging.silence();
        int exit = ExitCode.FAILED.code();
        try {
            warmUp(Path.of(args[0]));
            loadTheRest();
            exit = ExitCode.DONE.code();
        } catch (IOException | ClassNotFoundException | RuntimeException e) {
            System.err.println(Failure.of(e).reason());
        } finally {
            Runtime.getRuntime().halt(exit);
        }
    }

    private static void warmUp(Path dir) throws IOException {
        Path cluster = dir.resolve("cluster");
        LocalCluster.create(cluster, 2, 1, Duration.ofSeconds(TIMEOUT_SECONDS)).ps();
        // The commands get a directory of their own, since a process must not probe the locks that it holds.
        for (Path file : List.of(Path.of(ConfigFile.NAME), ClusterConfig.DEFAULT_KEY_FILE)) {
            Files.copy(cluster.resolve(file), dir.resolve(file));
        }
        start(cluster, "mon.0");
        start(cluster, "osd.0");
        await(dir, "status", "osd.0");
        osdctl(dir, "pool create p --pgs 1 --size 2 --min-size 1 --log-entries 0");
        osdctl(dir, "put p a -");
        start(cluster, "osd.1");
        await(dir, "recovery history", "osd.1");
        for (String line : List.of(
                "wait clean --json",
                "put p b -",
                "get p b -",
                "stat p b --json",
                "ls p",
                "rm p b",
                "pg ls p",
                "cluster ps")) {
            osdctl(dir, line);
        }
    }

    private static void start(Path cluster, String name) {
        new Thread(() -> DaemonMain.main(new String[] {cluster.toString(), name})).start();
    }

    private static void await(Path dir, String line, String word) {
        Deadline deadline = new Deadline(Duration.ofSeconds(TIMEOUT_SECONDS));
        if (!deadline.await(() -> osdctl(dir, line).contains(word))) {
            throw deadline.missed("'" + line + "' did not show " + word, "try again");
        }
    }

    private static String osdctl(Path dir, String line) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        String[] args = Stream.concat(Stream.of("--cluster", dir.toString()), Stream.of(line.split(" ", -1)))
                .toArray(String[]::new);
        if (Osdctl.run(new ByteArrayInputStream(new byte[1]), out, out, args) != ExitCode.DONE.code()) {
            throw Failure.failed(out.toString(StandardCharsets.UTF_8).strip());
        }
        return out.toString(StandardCharsets.UTF_8);
    }

    /** The paths that only a failure takes are the ones that must be quick. */
    private static void loadTheRest() throws IOException, ClassNotFoundException {
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (new File(entry).getName().matches("nacre-.*\\.jar")) {
                try (JarFile jar = new JarFile(entry)) {
                    for (String file : jar.stream()
                            .map(JarEntry::getName)
                            .filter(name -> name.endsWith(".class"))
                            .toList()) {
                        Class.forName(
                                file.replace(".class", "").replace('/', '.'),
                                false,
                                ClassArchiveWarmup.class.getClassLoader());
                    }
                }
            }
        }
    }
}
