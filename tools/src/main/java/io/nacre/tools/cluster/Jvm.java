package io.nacre.tools.cluster;

import io.nacre.tools.daemon.DaemonMain;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds the command lines of child processes. */
final class Jvm {
    private static final int FEW_CORES = 4;

    private Jvm() {}

    /** A daemon's JVM, with this one's class path. Later options override earlier ones. */
    static ProcessBuilder daemon(List<String> options, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        try (InputStream in = Objects.requireNonNull(Jvm.class.getResourceAsStream("/io/nacre/tools/jvm.options"))) {
            new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("-"))
                    .forEach(command::add);
        }
        String archive = System.getProperty("nacre.archive", "");
        if (!archive.isEmpty()) {
            command.add("-XX:SharedArchiveFile=" + archive);
        }
        command.addAll(List.of("-Xmx256m", "-XX:+ExitOnOutOfMemoryError"));
        if (Runtime.getRuntime().availableProcessors() <= FEW_CORES) {
            command.addAll(lightCompilation());
        }
        Stream.of(System.getenv().getOrDefault("NACRE_DAEMON_OPTS", "").split("\\s+", -1))
                .filter(option -> !option.isEmpty())
                .forEach(command::add);
        command.addAll(options);
        command.addAll(List.of("-cp", classPath(), DaemonMain.class.getName()));
        command.addAll(arguments);
        return detached(command);
    }

    /** In a session of its own, so that neither Ctrl-C nor a closing terminal reaches it. */
    static ProcessBuilder detached(List<String> command) {
        List<String> whole = new ArrayList<>(command);
        whole.add(0, onPath("setsid") ? "setsid" : "nohup");
        ProcessBuilder builder =
                new ProcessBuilder(whole).redirectErrorStream(true).redirectOutput(Redirect.DISCARD);
        builder.environment().put("LC_ALL", "C.UTF-8");
        return builder;
    }

    /**
     * Where a cluster's daemons share a few cores, their optimising compilers take more time than they save. A node limit
     * of 1 leaves a package to the quick compiler. The cipher and the CRC stay out: only the other has their intrinsics.
     */
    private static List<String> lightCompilation() {
        Stream<String> limits = Stream.of(
                        "io.nacre",
                        "io.aeron",
                        "org.agrona",
                        "com.esotericsoftware",
                        "org.rocksdb",
                        "sun.nio",
                        "java.util",
                        "java.nio")
                .map(name -> "MaxNodeLimit," + name + ".*::*,1");
        return Stream.of(Stream.of("quiet"), limits, Stream.of("MaxNodeLimit,java.util.zip.*::*,80000"))
                .flatMap(commands -> commands)
                .map(command -> "-XX:CompileCommand=" + command)
                .toList();
    }

    private static String classPath() {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> !entry.isEmpty())
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(Collectors.joining(File.pathSeparator));
    }

    private static boolean onPath(String program) {
        return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
                .anyMatch(directory -> new File(directory, program).canExecute());
    }
}
