package io.nacre.bench.report;

import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/** The directory of one experiment's results. It takes one process at a time, and only the settings that began it. */
public final class ResultsDir implements AutoCloseable {
    private static final String SETTINGS = "settings.txt";
    private static final String LOCK = ".lock";

    private final Path dir;
    private final FileChannel lock;

    private ResultsDir(Path dir, FileChannel lock) {
        this.dir = dir;
        this.lock = lock;
    }

    /** {@code settings} are lines that name everything on which the figures depend. */
    public static ResultsDir open(Path dir, List<String> settings) throws IOException {
        if (Files.exists(dir) && !Files.isDirectory(dir)) {
            throw Failure.usage("'" + dir + "' is a file; give --out the name of a directory");
        }
        Files.createDirectories(dir);
        if (!Files.exists(dir.resolve(SETTINGS)) && !Files.exists(dir.resolve(LOCK))) {
            try (Stream<Path> files = Files.list(dir)) {
                if (files.findAny().isPresent()) {
                    throw Failure.usage("'" + dir + "' holds other files; give --out a new or empty directory");
                }
            }
        }
        ResultsDir results = new ResultsDir(
                dir, FileChannel.open(dir.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE));
        try {
            results.claim(settings.stream().map(Text::printable).toList());
            return results;
        } catch (IOException | RuntimeException e) {
            results.close();
            throw e;
        }
    }

    private void claim(List<String> settings) throws IOException {
        if (!tryLock()) {
            throw Failure.usage("another run is writing to '" + dir + "'; wait for it, or choose another --out");
        }
        if (!Files.exists(dir.resolve(SETTINGS))) {
            write(SETTINGS, String.join("\n", settings) + "\n");
        }
        List<String> before = Files.readAllLines(dir.resolve(SETTINGS));
        for (int i = 0; i < settings.size(); i++) {
            String old = i < before.size() ? before.get(i) : "";
            if (!old.equals(settings.get(i))) {
                throw Failure.usage("'%s' was begun with '%s', not '%s'; repeat its settings, or choose another --out"
                        .formatted(dir, old, settings.get(i)));
            }
        }
    }

    private boolean tryLock() throws IOException {
        try {
            return lock.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            return false;
        }
    }

    public <T extends Record> CsvJournal<T> journal(String name, Class<T> type) throws IOException {
        return new CsvJournal<>(dir.resolve(name), type);
    }

    public void write(String name, String text) throws IOException {
        replace(dir.resolve(name), text);
    }

    /** An interruption leaves the old text or the new. */
    static void replace(Path file, String text) throws IOException {
        Path draft = file.resolveSibling(file.getFileName() + ".new");
        Files.writeString(draft, text);
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
