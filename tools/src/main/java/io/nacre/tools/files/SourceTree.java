package io.nacre.tools.files;

import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The regular files under a directory, each named by its relative path. Links are not followed.
 *
 * @param files in order of name
 * @param special how many links, pipes and devices were passed over
 * @param faults the files and directories that cannot become objects, and why
 */
public record SourceTree(List<Entry> files, int special, boolean metCluster, List<Failure> faults) {
    /** One file, with its size when it was listed. */
    public record Entry(String name, Path path, long size) {}

    /** Passes over the directory {@code cluster}, whose key and live stores must not become objects. */
    public static SourceTree scan(Path directory, Path cluster) throws IOException {
        Path root = directory.toRealPath();
        if (!Files.isDirectory(root)) {
            throw Failure.usage("'" + directory + "' is not a directory; name one, or use 'put' for a single file");
        }
        Path home = cluster.toFile().getCanonicalFile().toPath();
        if (root.equals(home)) {
            throw Failure.usage("'" + directory + "' is the cluster's own directory; name another");
        }
        Walk walk = new Walk(root, home);
        Files.walkFileTree(root, walk);
        walk.files.sort(Comparator.comparing(Entry::name));
        return new SourceTree(walk.files, walk.special, walk.metCluster, walk.faults);
    }

    public long bytes() {
        return files.stream().mapToLong(Entry::size).sum();
    }

    private static final class Walk extends SimpleFileVisitor<Path> {
        private final Path root;
        private final Path cluster;
        private final List<Entry> files = new ArrayList<>();
        private final List<Failure> faults = new ArrayList<>();
        private int special;
        private boolean metCluster;

        Walk(Path root, Path cluster) {
            this.root = root;
            this.cluster = cluster;
        }

        @Override
        public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) {
            metCluster |= directory.equals(cluster);
            return directory.equals(cluster) ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
        }

        @Override
        public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            if (!attributes.isRegularFile()) {
                special++;
                return FileVisitResult.CONTINUE;
            }
            String name = root.relativize(file).toString();
            try {
                if (!decodesLosslessly(name, file)) {
                    throw Failure.usage("its name is not valid UTF-8; rename it");
                }
                if (!Files.isReadable(file)) {
                    throw Failure.usage("permission denied; check its owner and mode");
                }
                files.add(new Entry(ObjectNames.check(name), file, attributes.size()));
            } catch (Failure e) {
                faults.add(e.at("'" + name + "'"));
            }
            return FileVisitResult.CONTINUE;
        }

        private boolean decodesLosslessly(String name, Path file) {
            try {
                return root.resolve(name).equals(file);
            } catch (InvalidPathException e) {
                return false;
            }
        }

        @Override
        public FileVisitResult visitFileFailed(Path file, IOException error) {
            faults.add(Failure.of(error));
            return FileVisitResult.CONTINUE;
        }
    }
}
