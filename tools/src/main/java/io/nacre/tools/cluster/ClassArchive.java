package io.nacre.tools.cluster;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The classes of a daemon, and the archive that lets it load them quickly. The launcher names its archive in {@code
 * nacre.archive}. A program that has no launcher, such as a test run, may name a directory in {@code nacre.archive.dir},
 * and one is then made there for the first daemon.
 */
final class ClassArchive {
    private static final String ARCHIVE = "classes.jsa";

    /** As in launch.sh. No daemon gets these modules, since the fakes include a Security that believes any peer. */
    private static final List<String> TESTING_MODULES = List.of("bench", "simulation", "fakes");

    private static @Nullable List<String> options;

    private ClassArchive() {}

    /** The class path, and the archive if there is one. */
    static synchronized List<String> options() throws IOException {
        if (options == null) {
            List<Path> entries = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                    .filter(entry -> !entry.isEmpty())
                    .map(entry -> Path.of(entry).toAbsolutePath())
                    .filter(entry -> !isForTesting(entry))
                    .toList();
            String dir = System.getProperty("nacre.archive.dir", "");
            options = dir.isEmpty()
                    ? options(entries, System.getProperty("nacre.archive", ""))
                    : madeIn(Path.of(dir).toAbsolutePath(), entries);
        }
        return options;
    }

    /** An entry is a module's jar or, in a build, its directory of classes. */
    private static boolean isForTesting(Path entry) {
        return TESTING_MODULES.stream()
                .anyMatch(module -> entry.toFile().getName().startsWith("nacre-" + module + "-")
                        || Files.isDirectory(entry.resolve("io/nacre/" + module)));
    }

    private static List<String> options(List<Path> entries, String archive) {
        return archive.isEmpty()
                ? List.of("-cp", join(entries))
                : List.of("-XX:SharedArchiveFile=" + archive, "-cp", join(entries));
    }

    private static List<String> madeIn(Path root, List<Path> all) throws IOException {
        List<Path> entries = all.stream().filter(Files::exists).toList();
        Path dir = Files.createDirectories(root).resolve("classes");
        // The JVM archives only classes that come from jars.
        List<Path> jars = new ArrayList<>();
        for (Path entry : entries) {
            jars.add(Files.isDirectory(entry) ? dir.resolve(jarName(jars.size())) : entry);
        }
        Path stamp = dir.resolve("made-from-" + fingerprint(entries));
        try (var lock = FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            if (!Files.exists(stamp)) {
                DirectoryTrees.delete(dir);
                Files.createDirectories(dir);
                for (int i = 0; i < entries.size(); i++) {
                    if (Files.isDirectory(entries.get(i))) {
                        pack(entries.get(i), jars.get(i));
                    }
                }
                warmUp(dir, jars);
                Files.createFile(stamp);
            }
        }
        Path archive = dir.resolve(ARCHIVE);
        return options(jars, Files.exists(archive) ? archive.toString() : "");
    }

    /** The warm-up loads every class of a jar whose name starts as those of the product do. */
    private static String jarName(int position) {
        return "nacre-" + position + ".jar";
    }

    private static String fingerprint(List<Path> entries) throws IOException {
        long hash = Runtime.version().toString().hashCode();
        for (Path entry : entries) {
            try (Stream<Path> files = Files.walk(entry)) {
                for (File file : files.sorted().map(Path::toFile).toList()) {
                    hash = 31 * (31 * (31 * hash + file.hashCode()) + file.length()) + file.lastModified();
                }
            }
        }
        return Long.toHexString(hash);
    }

    private static void pack(Path classes, Path jar) throws IOException {
        ToolProvider tool = ToolProvider.findFirst("jar")
                .orElseThrow(
                        () -> new IOException("nacre.archive.dir needs a JDK; use one, or leave the property out"));
        if (tool.run(System.err, System.err, "c0Mf", jar.toString(), "-C", classes.toString(), ".") != 0) {
            throw new IOException("cannot pack " + classes + " into " + jar);
        }
    }

    /** Daemons start without an archive too, so a failure is left to them to report. */
    private static void warmUp(Path dir, List<Path> jars) throws IOException {
        List<String> command = Jvm.java();
        command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:ArchiveClassesAtExit=" + dir.resolve(ARCHIVE)));
        command.addAll(List.of("-cp", join(jars), "io.nacre.tools.ClassArchiveWarmup"));
        command.add(dir.resolve("warmup").toString());
        Process warmup = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(dir.resolve("warmup.log").toFile())
                .start();
        if (warmup.onExit().join().exitValue() != 0) {
            Files.deleteIfExists(dir.resolve(ARCHIVE));
        }
        DirectoryTrees.delete(dir.resolve("warmup"));
    }

    private static String join(List<Path> entries) {
        return entries.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    }
}
