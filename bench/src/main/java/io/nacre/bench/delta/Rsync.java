package io.nacre.bench.delta;

import io.nacre.tools.cli.Failure;
import io.nacre.tools.cluster.DirectoryTrees;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs rsync's delta transfer, uncompressed, between local copies. Like a push, it is told which files differ. */
final class Rsync {
    private Rsync() {}

    static boolean isInstalled() {
        return Stream.of(Objects.requireNonNullElse(System.getenv("PATH"), "").split(":", -1))
                .anyMatch(dir -> Files.isExecutable(Path.of(dir, "rsync")));
    }

    static DeltaMeasurement run(FileUpdate releases, long rate, Path dir) throws IOException, InterruptedException {
        Path scratch = Files.createTempDirectory(dir, "nacre-rsync").toAbsolutePath();
        try {
            Path copy = Files.createDirectory(scratch.resolve("copy"));
            for (String name : releases.changed.keySet()) {
                Path old = releases.before.get(name);
                if (old != null) {
                    Files.createDirectories(copy.resolve(name).getParent());
                    Files.copy(old, copy.resolve(name));
                }
            }
            long start = System.nanoTime();
            String stats = execute(command(releases, rate, scratch, copy));
            double seconds = (System.nanoTime() - start) / 1e9;
            for (Map.Entry<String, Path> file : releases.changed.entrySet()) {
                if (Files.mismatch(file.getValue(), copy.resolve(file.getKey())) >= 0) {
                    throw Failure.failed("rsync left '" + file.getKey() + "' different; leave rsync out of --method");
                }
            }
            long sent = figure(stats, "Total bytes sent");
            long returned = figure(stats, "Total bytes received");
            long metadata = sent + returned - figure(stats, "Literal data") - figure(stats, "File list size");
            return new DeltaMeasurement(rate, TransferMethod.RSYNC, 0, sent, returned, metadata, 0, 0, 0, "", seconds);
        } finally {
            DirectoryTrees.delete(scratch);
        }
    }

    private static List<String> command(FileUpdate releases, long rate, Path scratch, Path copy) throws IOException {
        List<String> command = new ArrayList<>(
                List.of("rsync", "--no-whole-file", "--ignore-times", "--stats", "--bwlimit=" + (rate >> 10)));
        if (Files.isDirectory(releases.newRoot)) {
            Path list = Files.writeString(
                    scratch.resolve("list"),
                    releases.changed.keySet().stream()
                            .map(name -> "./" + name + "\0")
                            .collect(Collectors.joining()));
            command.addAll(List.of("--from0", "--files-from=" + list, releases.newRoot + "/", copy + "/"));
        } else {
            command.addAll(List.of(
                    releases.newRoot.toString(),
                    copy.resolve(releases.changed.firstKey()).toString()));
        }
        return command;
    }

    private static String execute(List<String> command) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().put("LC_ALL", "C");
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.waitFor() != 0) {
            throw Failure.failed(
                    "rsync failed: " + output.lines().findFirst().orElse("") + "; leave it out of --method");
        }
        return output;
    }

    private static long figure(String stats, String label) {
        Matcher found = Pattern.compile(label + ": ([\\d,]+)").matcher(stats);
        if (!found.find()) {
            throw Failure.failed("this rsync does not report '" + label + "'; leave it out of --method");
        }
        return Long.parseLong(found.group(1).replace(",", ""));
    }
}
