package io.nacre.storage;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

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

    static void sync(Path dir) throws IOException {
        try (var channel = FileChannel.open(dir)) {
            channel.force(true);
        }
    }
}
