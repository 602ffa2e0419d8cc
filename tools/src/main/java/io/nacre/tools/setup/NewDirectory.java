package io.nacre.tools.setup;

import io.nacre.client.internal.DurableFiles;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cluster.DirectoryTrees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;

/** A directory that is about to get a key. It never holds anything before, so nothing is replaced. */
final class NewDirectory {
    private NewDirectory() {}

    /** Passes a missing or empty directory, the root of a new file system, or a home in which the launcher has made its cache. */
    static void check(Path dir, String remedy) throws IOException {
        if (Files.notExists(dir)) {
            return;
        }
        try (Stream<Path> entries = Files.list(dir)) {
            if (entries.anyMatch(entry -> !isBystander(entry))) {
                throw Failure.failed("'" + dir + "' exists and is not empty; " + remedy);
            }
        }
    }

    /** Undoes what was written since {@link #check}. */
    static void clear(Path dir) throws IOException {
        if (Files.isDirectory(dir)) {
            try (Stream<Path> entries = Files.list(dir)) {
                for (Path entry : entries.filter(each -> !isBystander(each)).toList()) {
                    DirectoryTrees.delete(entry);
                }
            }
        }
    }

    private static boolean isBystander(Path entry) {
        return entry.endsWith("lost+found") || entry.endsWith(".cache");
    }

    /** Only its owner may enter it, if this creates it. */
    static void create(Path dir) throws IOException {
        if (Files.notExists(dir)) {
            Path parent = DurableFiles.createDirectories(
                    DurableFiles.directoryOf(dir.toAbsolutePath().normalize()));
            Files.createDirectory(
                    dir, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            DurableFiles.syncDirectory(parent);
        }
    }
}
