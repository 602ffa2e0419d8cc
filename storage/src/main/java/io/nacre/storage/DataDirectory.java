package io.nacre.storage;

import io.nacre.storage.DataDirectoryException.Reason;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;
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

    static final String FORMAT = "FORMAT";
    static final String DB = "db";
    private static final String NEW_FORMAT = "FORMAT.new";
    private static final String LOCK = "nacre.lock";
    private static final Set<String> ALLOWED_WHEN_BLANK = Set.of(LOCK, NEW_FORMAT, "lost+found");
    private static final Pattern MARKER = Pattern.compile("nacre ([a-z]+) ([0-9]{1,9})\\s*");
    private static final int BLANK = 0;
    private static final int MAX_MARKER_BYTES = 256;

    private final Path root;
    private final Kind kind;
    private final int version;
    private final @Nullable LockFile lock;

    private DataDirectory(Path root, Kind kind, int version, @Nullable LockFile lock) {
        this.root = root;
        this.kind = kind;
        this.version = version;
        this.lock = lock;
    }

    /**
     * Locks a directory of this kind and of this version or an older one, and first makes it one if it is missing or
     * empty.
     *
     * @throws DataDirectoryException if it is in use, or holds anything else
     */
    static DataDirectory openOrCreate(Path dir, Kind kind, int version) {
        try {
            // Before the lock file is made, so that a refused directory stays untouched.
            versionOf(dir, kind, version);
            Directories.create(dir);
            var directory = new DataDirectory(dir.toRealPath(), kind, version, LockFile.take(dir, LOCK, false));
            try {
                // Again, since another process may have come and gone before the lock was ours.
                if (versionOf(dir, kind, version) == BLANK) {
                    directory.writeFormat();
                }
                return directory;
            } catch (IOException | RuntimeException e) {
                directory.close();
                throw e;
            }
        } catch (IOException e) {
            throw unusable(dir, e);
        }
    }

    /** As {@link #openOrCreate}, but writes nothing, and refuses a missing or empty directory. */
    public static DataDirectory openToRead(Path dir, Kind kind, int version) {
        if (!holdsData(dir, kind, version)) {
            throw new DataDirectoryException(
                    Reason.MISSING, "%s holds no %s data; check the path".formatted(dir, kind));
        }
        try {
            // A copy may lack the lock file, and then no process has it open.
            LockFile lock = Files.exists(dir.resolve(LOCK)) ? LockFile.take(dir, LOCK, true) : null;
            return new DataDirectory(dir.toRealPath(), kind, version, lock);
        } catch (IOException e) {
            throw unusable(dir, e);
        }
    }

    /** False for a missing or empty directory. */
    static boolean holdsData(Path dir, Kind kind, int version) {
        try {
            return versionOf(dir, kind, version) != BLANK;
        } catch (IOException e) {
            throw unusable(dir, e);
        }
    }

    public Path root() {
        return root;
    }

    /** Where the store belongs. {@link RocksStore} creates it. */
    public Path db() {
        return root.resolve(DB);
    }

    /** Shuts older releases out. */
    void upgrade() {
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
        if (lock != null) {
            lock.close();
        }
    }

    private void writeFormat() throws IOException {
        Directories.replace(root.resolve(FORMAT), "nacre " + kind + " " + version + "\n");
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

    private static StorageException unusable(Path dir, IOException cause) {
        return new StorageException(
                "cannot use %s (%s); check the path, its permissions and the disk's free space".formatted(dir, cause),
                cause);
    }
}
