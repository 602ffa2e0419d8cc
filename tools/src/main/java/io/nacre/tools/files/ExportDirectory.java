package io.nacre.tools.files;

import io.nacre.client.internal.DurableFiles;
import io.nacre.client.internal.TempFiles;
import io.nacre.tools.cli.Failure;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Gives each object's name a file of its own inside one directory, or refuses the name. It follows no link. */
public final class ExportDirectory {
    private static final int MAX_COMPONENT_BYTES = 255;
    private static final int MAX_UNSYNCED_DIRECTORIES = 1024;
    private static final Executor SYNCERS = Executors.newFixedThreadPool(32, task -> {
        Thread thread = new Thread(task, "nacre-export-sync");
        thread.setDaemon(true);
        return thread;
    });

    /** Supplies a file's bytes. */
    public interface Writer {
        void writeTo(OutputStream out) throws IOException;
    }

    private final Path root;
    private final Path cluster;
    // Files that may still be on their way, so that the disk does not show them yet.
    private final Set<Path> claimed = ConcurrentHashMap.newKeySet();
    // Each is synced once for all the files that have arrived in it.
    private final Set<Path> unsynced = ConcurrentHashMap.newKeySet();

    public ExportDirectory(Path directory, Path cluster) throws IOException {
        root = DurableFiles.createDirectories(directory).toRealPath();
        this.cluster = cluster.toFile().getCanonicalFile().toPath();
    }

    /**
     * Makes the parent directories of the name's file, and returns its path. The caller must sync a new file and
     * rename it into place: writing to one that exists would reach through a hard link.
     */
    public Path claim(String name) throws IOException {
        String[] components = name.split("/", -1);
        for (String component : components) {
            check(component);
        }
        if (cluster.startsWith(root) && root.resolve(name).startsWith(cluster)) {
            throw refusal("it would land in the cluster's own directory");
        }
        if (unsynced.size() >= MAX_UNSYNCED_DIRECTORIES) {
            sync();
        }
        Path path = root;
        for (int i = 0; i < components.length - 1; i++) {
            path = path.resolve(components[i]);
            // In this order, since a file is released only after it has arrived.
            boolean coming = claimed.contains(path);
            BasicFileAttributes found = look(path);
            if (coming || (found != null && !found.isDirectory())) {
                throw refusal("'" + root.relativize(path) + "' is a file or a link, not a directory");
            }
            if (found == null) {
                Files.createDirectory(path);
                unsynced.add(DurableFiles.directoryOf(path));
            }
        }
        path = path.resolve(components[components.length - 1]);
        BasicFileAttributes found = look(path);
        if (found != null && !found.isRegularFile()) {
            throw refusal("a directory, link or device is in its place");
        }
        claimed.add(path);
        return path;
    }

    /** For once a claimed file is on the disk, or never will be. */
    public void release(Path file) {
        unsynced.add(DurableFiles.directoryOf(file));
        claimed.remove(file);
    }

    /** Makes every released file survive a crash. Until then, a crash may bring back the file that it replaced. */
    public void sync() throws IOException {
        for (Path directory : List.copyOf(unsynced)) {
            // Removed first, so that a file which arrives meanwhile puts it back.
            unsynced.remove(directory);
            try {
                DurableFiles.syncDirectory(directory);
            } catch (IOException e) {
                unsynced.add(directory);
                throw e;
            }
        }
    }

    /** Claims the name's file, and replaces it in one durable step once the writer has finished. */
    public void write(String name, Writer writer) throws IOException {
        Path file = claim(name);
        finish(tempFile(file, writer), file);
        sync();
    }

    /**
     * The same, but once the writer has finished the file is synced and moved on another thread, so that many share a
     * flush of the disk. The caller bounds how many are under way, and calls {@link #sync} after the last.
     */
    public CompletableFuture<Path> start(String name, Writer writer) throws IOException {
        Path file = claim(name);
        Path tempFile = tempFile(file, writer);
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        finish(tempFile, file);
                        return file;
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                SYNCERS);
    }

    private Path tempFile(Path file, Writer writer) throws IOException {
        Path tempFile = TempFiles.beside(file);
        try (OutputStream out =
                new BufferedOutputStream(Files.newOutputStream(tempFile, StandardOpenOption.CREATE_NEW))) {
            writer.writeTo(out);
        } catch (IOException | RuntimeException e) {
            release(file);
            Files.deleteIfExists(tempFile);
            throw e;
        }
        return tempFile;
    }

    private void finish(Path tempFile, Path file) throws IOException {
        try {
            DurableFiles.syncAndMove(tempFile, file);
        } finally {
            release(file);
            Files.deleteIfExists(tempFile);
        }
    }

    private static void check(String component) {
        if (component.isEmpty() || component.equals(".") || component.equals("..")) {
            throw refusal("its name is not a plain relative path");
        }
        if (component.indexOf('\0') >= 0) {
            throw refusal("a file's name cannot hold a NUL");
        }
        if (component.getBytes(StandardCharsets.UTF_8).length > MAX_COMPONENT_BYTES) {
            throw refusal("a part of its name is longer than " + MAX_COMPONENT_BYTES + " bytes");
        }
    }

    private static @Nullable BasicFileAttributes look(Path path) throws IOException {
        try {
            return Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    private static Failure refusal(String cause) {
        return Failure.failed(cause + "; fetch it with 'osdctl get'");
    }
}
