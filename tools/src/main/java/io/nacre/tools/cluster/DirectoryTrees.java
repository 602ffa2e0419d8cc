package io.nacre.tools.cluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Deletes and copies the directories of stopped daemons. */
public final class DirectoryTrees {
    private DirectoryTrees() {}

    /** Follows no link. A missing directory is fine. */
    public static void delete(Path root) {
        if (Files.notExists(root, LinkOption.NOFOLLOW_LINKS)) {
            return;
        }
        try (Stream<Path> paths = Files.walk(root)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(path);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Copies a data directory within one file system. RocksDB never alters a table or blob file, so those are linked. */
    public static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> paths = Files.walk(from)) {
            for (Path path : paths.filter(each -> !each.startsWith(from.resolve("scratch")))
                    .toList()) {
                Path copy = to.resolve(from.relativize(path));
                if (Files.isDirectory(path)) {
                    Files.createDirectories(copy);
                } else if (path.toString().endsWith(".sst") || path.toString().endsWith(".blob")) {
                    Files.createLink(copy, path);
                } else {
                    Files.copy(path, copy);
                }
            }
        }
    }
}
