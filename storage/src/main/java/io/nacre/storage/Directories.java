package io.nacre.storage;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;

/** Makes directory entries survive a power cut. */
final class Directories {
    private Directories() {}

    static void create(Path dir) throws IOException {
        Path parent = dir.toAbsolutePath().getParent();
        if (parent != null && !Files.isDirectory(dir)) {
            create(parent);
            Files.createDirectories(dir);
            sync(parent);
        }
    }

    /** A crash leaves the old text or the new, and perhaps a temporary file whose name ends in ".new". */
    static void replace(Path file, String text) throws IOException {
        Path tempFile = Files.writeString(file.resolveSibling(file.getFileName() + ".new"), text);
        try (var channel = FileChannel.open(tempFile, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
        Files.move(tempFile, file, StandardCopyOption.ATOMIC_MOVE);
        sync(Objects.requireNonNull(file.toAbsolutePath().getParent()));
    }

    static void sync(Path dir) throws IOException {
        try (var channel = FileChannel.open(dir)) {
            channel.force(true);
        }
    }
}
