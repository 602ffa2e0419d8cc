package io.nacre.tools;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

final class FileTrees {
    private FileTrees() {}

    /** Every file and directory under the root, by relative path. */
    static Map<Path, byte[]> contents(Path root) throws IOException {
        Map<Path, byte[]> contents = new TreeMap<>();
        try (Stream<Path> paths = Files.walk(root)) {
            for (Path path : paths.toList()) {
                contents.put(root.relativize(path), Files.isDirectory(path) ? new byte[0] : Files.readAllBytes(path));
            }
        }
        return contents;
    }
}
