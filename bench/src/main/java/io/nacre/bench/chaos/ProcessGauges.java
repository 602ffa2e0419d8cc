package io.nacre.bench.chaos;

import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Measures a daemon from outside. */
final class ProcessGauges {
    private static final Pattern HISTOGRAM_TOTAL = Pattern.compile("(?m)^Total\\s+\\d+\\s+(\\d+)");
    private static final Pattern ANONYMOUS = Pattern.compile("RssAnon:\\s+(\\d+) kB");
    private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s+(\\d+) kB");

    private ProcessGauges() {}

    /** The bytes that survive a full collection. */
    static long liveHeap(long pid) throws IOException {
        Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
        if (!Files.isExecutable(jcmd)) {
            throw Failure.failed("measuring a heap needs " + jcmd + "; run osdctl on a full JDK");
        }
        Process process = new ProcessBuilder(jcmd.toString(), Long.toString(pid), "GC.class_histogram")
                .redirectErrorStream(true)
                .start();
        try (var in = process.getInputStream()) {
            return find(HISTOGRAM_TOTAL, new String(in.readAllBytes(), StandardCharsets.UTF_8), "jcmd");
        }
    }

    /** The resident memory that no file backs: the Java heap, compiled code, and all that RocksDB allocates. */
    static long anonymous(long pid) throws IOException {
        return memory(pid, ANONYMOUS);
    }

    /** That, and the mapped files: libraries, and Aeron's buffers, whose pages are touched as traffic passes. */
    static long resident(long pid) throws IOException {
        return memory(pid, RESIDENT);
    }

    private static long memory(long pid, Pattern field) throws IOException {
        Path status = Path.of("/proc", Long.toString(pid), "status");
        return 1024 * find(field, Files.readString(status, StandardCharsets.ISO_8859_1), status.toString());
    }

    /** The files of a running RocksDB, which has no subdirectories. One that goes meanwhile counts as empty. */
    static long stored(Path db) throws IOException {
        try (Stream<Path> files = Files.list(db)) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }

    private static long find(Pattern pattern, String text, String source) {
        Matcher matcher = pattern.matcher(text);
        if (!matcher.find()) {
            throw Failure.failed(
                    source + " gave no figure: " + text.lines().limit(2).collect(Collectors.joining(" ")));
        }
        return Long.parseLong(matcher.group(1));
    }
}
