package io.nacre.bench.testbed;

import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Drops given files from the page cache with GNU dd, and checks that with fincore. Other files stay cached. */
public final class PageCache {
    private static final int PROBE_BYTES = 1 << 20;
    // A running daemon may append to its log at any moment.
    private static final long TOLERATED_BYTES = 128 << 10;
    private static final int ATTEMPTS = 10;

    /** Waits for whatever is using the files. */
    public interface Pause {
        /** False if that did not end in time, so that waiting again is no use. */
        boolean await() throws InterruptedException;
    }

    private PageCache() {}

    /** Turns away a directory whose files cannot be evicted, as on tmpfs. */
    public static void probe(Path dir) throws IOException, InterruptedException {
        Path file = Files.createTempFile(dir, "nacre-probe", null);
        try {
            Files.write(file, new byte[PROBE_BYTES]);
            if (drop(List.of(file)) > 0) {
                throw Failure.usage("files in '" + dir + "' stay in memory; for --cache cold, put --dir on a disk");
            }
        } finally {
            Files.delete(file);
        }
    }

    /**
     * Fails unless next to nothing under the directories is cached afterwards. A store that seemed quiet may start to
     * collect garbage at any moment, which outlasts any number of quick attempts, so each retry follows a pause.
     */
    public static void evict(List<Path> dirs, Pause pause) throws IOException, InterruptedException {
        long left = 0;
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            if (attempt > 0 && !pause.await()) {
                break;
            }
            List<Path> files = new ArrayList<>();
            dirs.forEach(dir -> collect(dir, files));
            left = drop(files);
            if (left <= TOLERATED_BYTES) {
                return;
            }
        }
        throw Failure.failed(Text.bytes(left) + " of the stores stayed in the page cache; stop whatever reads them");
    }

    /** How much of the files is in the page cache. A file that has gone counts as nothing. */
    public static long cachedBytes(List<Path> files) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of("fincore", "--bytes", "--noheadings", "--output", "RES"));
        files.forEach(file -> command.add(file.toAbsolutePath().toString()));
        String sizes = output(command);
        if (sizes.isBlank()) {
            throw Failure.failed("fincore cannot tell what is cached; use --cache warm");
        }
        return sizes.lines().mapToLong(line -> Long.parseLong(line.strip())).sum();
    }

    /** Unlike {@link Files#walk}, this bears with files that a compaction deletes meanwhile. */
    private static void collect(Path path, List<Path> files) {
        String[] names = path.toFile().list();
        if (names != null) {
            Stream.of(names).forEach(name -> collect(path.resolve(name), files));
        } else if (Files.isRegularFile(path)) {
            files.add(path);
        }
    }

    private static long drop(List<Path> files) throws IOException, InterruptedException {
        for (Path file : files) {
            // The kernel keeps dirty pages.
            try (FileChannel channel = FileChannel.open(file)) {
                if (channel.size() > 0) {
                    channel.force(false);
                    output(List.of("dd", "if=" + file, "iflag=nocache", "count=0"));
                }
            } catch (NoSuchFileException e) {
                // Its pages went with it.
            }
        }
        return cachedBytes(files);
    }

    private static String output(List<String> command) throws IOException, InterruptedException {
        Process process;
        try {
            process = new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
        } catch (IOException e) {
            throw new Failure(
                    ExitCode.USAGE,
                    "--cache cold needs " + command.get(0)
                            + "; install GNU coreutils and util-linux (on Debian, util-linux-extra)",
                    e);
        }
        String text = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        process.waitFor();
        return text;
    }
}
