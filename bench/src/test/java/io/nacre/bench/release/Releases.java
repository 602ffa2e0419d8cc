package io.nacre.bench.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What each release promised, as lists of lines of the form {@code subject: fact}. A build must still give every line,
 * and may give more. See docs/internals/releases.md.
 */
final class Releases {
    private static final Path RELEASED = Path.of("src/test/releases");
    private static final Path CURRENT = Path.of("target/release");
    private static final int MAX_SHOWN = 40;

    private Releases() {}

    /** Also saves the build's own lines, which become the next release's list. */
    static void check(String list, Collection<String> lines) throws IOException {
        SortedSet<String> current = new TreeSet<>(lines);
        Path saved = Files.write(Files.createDirectories(CURRENT).resolve(list), current);
        for (Path file : files(list)) {
            compare(file, Files.readAllLines(file), saved, current);
        }
    }

    /** The list of that name in each release. */
    static List<Path> files(String list) throws IOException {
        try (Stream<Path> releases = Files.list(RELEASED)) {
            List<Path> files = releases.map(release -> release.resolve(list))
                    .filter(Files::exists)
                    .sorted()
                    .toList();
            if (files.isEmpty()) {
                throw new AssertionError("no release in " + RELEASED + " has " + list + "; restore it from git");
            }
            return files;
        }
    }

    static void compare(Path file, List<String> promised, Path saved, Set<String> current) {
        List<String> lost = new ArrayList<>(promised);
        lost.removeAll(current);
        if (!lost.isEmpty()) {
            throw new AssertionError(
                    ("this build breaks %d of the promises in %s:\n  %s\nUsers rely on them, so keep the "
                                    + "old form beside any new one, and do not edit the list. %s has what this build gives.")
                            .formatted(
                                    lost.size(),
                                    file,
                                    String.join("\n  ", lost.subList(0, Math.min(MAX_SHOWN, lost.size()))),
                                    saved));
        }
    }
}
