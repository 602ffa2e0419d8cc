package io.nacre.storage;

import io.nacre.storage.DataDirectoryException.Reason;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A daemon's directory, locked for as long as this is open.
 *
 * <pre>
 * FORMAT      one line: "nacre", the kind, the format version
 * nacre.lock  locked by the process that uses the directory
 * db/         the store
 * pieces/     an OSD's piece index, a cache
 * scratch/    files that mean nothing once the process has ended
 * </pre>
 */
public final class DataDirectory implements AutoCloseable {
    public enum Kind {
        OSD,
        MONITOR;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private static final String FORMAT = "FORMAT";
    private static final String NEW_FORMAT = "FORMAT.new";
    private static final String LOCK = "nacre.lock";
    private static final Set<String> ALLOWED_WHEN_BLANK = Set.of(LOCK, NEW_FORMAT, "lost+found");
    private static final Pattern MARKER = Pattern.compile("nacre ([a-z]+) ([0-9]{1,9})\\s*");
    private static final int BLANK = 0;
    private static final int MAX_MARKER_BYTES = 256;
    // Closing any channel to a file drops all the process's locks on it, so a second opener here must not get that far.
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path root;
    private final Kind kind;
    private final int version;
    private @Nullable FileChannel lock;
    private boolean closed;

    private DataDirectory(Path root, Kind kind, int version) {
        this.root = root;
        this.kind = kind;
        this.version = version;
    }

    /**
     * Locks a directory of this kind and of this version or an older one, and first makes it one if it is missing or empty.
     *
     * @throws DataDirectoryException if it is in use, or holds anything else
     */
    public static DataDirectory openOrCreate(Path dir, Kind kind, int formatVersion) {
        return open(dir, kind, formatVersion, true);
    }

    /** As {@link #openOrCreate}, but refuses a missing or empty directory. */
    public static DataDirectory openExisting(Path dir, Kind kind, int formatVersion) {
        return open(dir, kind, formatVersion, false);
    }

    public Path root() {
        return root;
    }

    /** Where the store belongs. {@link RocksStore} creates it. */
    public Path db() {
        return root.resolve("db");
    }

    /** Where the Aeron driver's files belong. Its user creates it, and may delete what it finds there. */
    public Path scratch() {
        return root.resolve("scratch");
    }

    /** Shuts older releases out. Call it once the store has opened, and before writing what they could misread. */
    public void upgrade() {
        try {
            if (versionOf(root, kind, version) < version) {
                writeFormat();
            }
        } catch (IOException e) {
            throw Database.failure(root, "upgrade", e);
        }
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        try {
            if (lock != null) {
                lock.close();
            }
        } catch (IOException e) {
            throw new StorageException("cannot unlock %s (%s); end this process to free it".formatted(root, e), e);
        } finally {
            HELD.remove(root);
        }
    }

    private static DataDirectory open(Path dir, Kind kind, int version, boolean create) {
        try {
            // Before the lock file is made, so that a refused directory stays untouched.
            if (versionOf(dir, kind, version) == BLANK && !create) {
                throw new DataDirectoryException(
                        Reason.MISSING, "%s holds no %s data; check the path".formatted(dir, kind));
            }
            Directories.create(dir);
            Path root = dir.toRealPath();
            if (!HELD.add(root)) {
                throw inUse(dir);
            }
            var directory = new DataDirectory(root, kind, version);
            try {
                directory.lockAndFormat();
                return directory;
            } catch (IOException | RuntimeException e) {
                directory.close();
                throw e;
            }
        } catch (IOException e) {
            throw new StorageException(
                    "cannot use %s (%s); check the path, its permissions and the disk's free space".formatted(dir, e),
                    e);
        }
    }

    private void lockAndFormat() throws IOException {
        lock = FileChannel.open(root.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (lock.tryLock() == null) {
            throw inUse(root);
        }
        // Again, since another process may have come and gone before the lock was ours.
        if (versionOf(root, kind, version) == BLANK) {
            writeFormat();
        }
    }

    private void writeFormat() throws IOException {
        Path marker = Files.writeString(root.resolve(NEW_FORMAT), "nacre " + kind + " " + version + "\n");
        try (var channel = FileChannel.open(marker, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
        Files.move(marker, root.resolve(FORMAT), StandardCopyOption.ATOMIC_MOVE);
        Directories.sync(root);
    }

    /** {@link #BLANK} for a missing or empty directory. Throws for anything that this release cannot read. */
    private static int versionOf(Path dir, Kind kind, int version) throws IOException {
        if (!Files.exists(dir) || isBlank(dir)) {
            return BLANK;
        }
        Matcher marker = MARKER.matcher(readMarker(dir.resolve(FORMAT)));
        if (!marker.matches()) {
            throw new DataDirectoryException(
                    Reason.FOREIGN,
                    "%s is neither an empty directory nor one with Nacre's FORMAT file; choose another path"
                            .formatted(dir));
        }
        if (!marker.group(1).equals(kind.toString())) {
            throw new DataDirectoryException(
                    Reason.WRONG_KIND,
                    "%s holds %s data, not %s data; check the path".formatted(dir, marker.group(1), kind));
        }
        int found = Integer.parseInt(marker.group(2));
        if (found < 1 || found > version) {
            throw new DataDirectoryException(
                    Reason.UNKNOWN_VERSION,
                    "%s has format version %s, but this release reads versions 1 to %d; use the release that wrote it"
                            .formatted(dir, marker.group(2), version));
        }
        return found;
    }

    private static boolean isBlank(Path dir) throws IOException {
        if (!Files.isDirectory(dir)) {
            return false;
        }
        try (Stream<Path> entries = Files.list(dir)) {
            return entries.allMatch(
                    entry -> ALLOWED_WHEN_BLANK.contains(entry.getFileName().toString()));
        }
    }

    private static String readMarker(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            return "";
        }
        try (var in = Files.newInputStream(file)) {
            return new String(in.readNBytes(MAX_MARKER_BYTES), StandardCharsets.US_ASCII);
        }
    }

    private static DataDirectoryException inUse(Path dir) {
        return new DataDirectoryException(
                Reason.IN_USE,
                "%s is in use by a running daemon or tool; stop that first, or choose another directory"
                        .formatted(dir));
    }
}
