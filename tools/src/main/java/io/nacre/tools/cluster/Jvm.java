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
import java.util.stream.Stream;

/** Builds the command lines of child processes. */
final class Jvm {
    private static final int FEW_CORES = 4;

    /**
     * As in launch.sh. The payloads in flight must fit a survivor space, or they reach the old generation and bring full
     * collections. The heap starts small, so that the old generation is collected before it grows.
     */
    private static final List<String> MEMORY = List.of(
            "-Xms112m",
            "-Xmn64m",
            "-XX:SurvivorRatio=3",
            "-Xmx296m",
            "-XX:+UseTransparentHugePages",
            "-XX:+ExitOnOutOfMemoryError");

    private Jvm() {}

    /** A daemon's JVM, with the product's part of this one's class path. Later options override earlier ones. */
    static ProcessBuilder daemon(List<String> options, List<String> arguments) throws IOException {
        List<String> command = java();
        command.addAll(ClassArchive.options());
        command.addAll(MEMORY);
        if (Runtime.getRuntime().availableProcessors() <= FEW_CORES) {
            command.addAll(optionsIn("few-cores.options"));
        }
        Stream.of(System.getenv().getOrDefault("NACRE_DAEMON_OPTS", "").split("\\s+", -1))
                .filter(option -> !option.isEmpty())
                .forEach(command::add);
        command.addAll(options);
        command.add(DaemonMain.class.getName());
        command.addAll(arguments);
        return detached(command);
    }

    /** The start of any Nacre process's command line, to be added to. */
    static List<String> java() throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(optionsIn("jvm.options"));
        return command;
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

    private static List<String> optionsIn(String file) throws IOException {
        try (InputStream in = Objects.requireNonNull(Jvm.class.getResourceAsStream("/io/nacre/tools/" + file))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("-"))
                    .toList();
        }
    }

    private static boolean onPath(String program) {
        return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
                .anyMatch(directory -> new File(directory, program).canExecute());
    }
}
