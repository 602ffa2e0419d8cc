package io.nacre.tools.setup;

import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import java.util.stream.Stream;

/** A directory that is about to get a key. It never holds anything before, so nothing is replaced. */
final class NewDirectory {
    private NewDirectory() {}

    /** Passes a missing or empty directory, or the root of a new file system. */
    static void check(Path dir, String remedy) throws IOException {
        if (Files.notExists(dir)) {
            return;
        }
        try (Stream<Path> entries = Files.list(dir)) {
            if (entries.anyMatch(entry -> !entry.endsWith("lost+found"))) {
                throw Failure.failed("'" + dir + "' exists and is not empty; " + remedy);
            }
        }
    }

    /** Only its owner may enter it, if this creates it. */
    static void create(Path dir) throws IOException {
        if (Files.notExists(dir)) {
            Files.createDirectories(
                    Objects.requireNonNull(dir.toAbsolutePath().normalize().getParent()));
            Files.createDirectory(
                    dir, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        }
    }
}
