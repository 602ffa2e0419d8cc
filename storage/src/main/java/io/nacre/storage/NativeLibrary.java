package io.nacre.storage;

import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads RocksDB's library from a cache directory that is the user's own, or else from a temporary copy that is unlinked at once.
 * RocksDB's own loader unpacks 17 MB at each start, and leaves them behind when the process is killed.
 */
final class NativeLibrary {
    private static final Logger LOG = LoggerFactory.getLogger(NativeLibrary.class);
    // The name that RocksDB.loadLibrary(List) looks for, which is not the one in the jar.
    private static final String FILE_NAME = Environment.getJniLibraryFileName("rocksdbjni");
    private static boolean loaded;

    private NativeLibrary() {}

    static synchronized void load() {
        if (loaded) {
            return;
        }
        String name = Environment.getJniLibraryFileName("rocksdb");
        URL library = RocksDB.class.getResource("/" + name);
        if (library == null) {
            throw new StorageException("this build has no RocksDB library for this platform (%s)".formatted(name));
        }
        if (!loadCached(library, NativeLibrary::cacheRoot) && !loadCached(library, NativeLibrary::temporaryCacheRoot)) {
            loadTemporaryCopy(library);
        }
        loaded = true;
    }

    private static boolean loadCached(URL library, Supplier<Path> root) {
        try {
            RocksDB.loadLibrary(List.of(cache(library, root.get()).toString()));
            return true;
        } catch (IOException | UnsatisfiedLinkError | UnsupportedOperationException | IllegalArgumentException e) {
            LOG.debug("cannot use a cache directory for RocksDB's library", e);
            return false;
        }
    }

    /** A private directory under {@code root} that holds an intact copy of the library. */
    static Path cache(URL library, Path root) throws IOException {
        if (!root.isAbsolute() || !(library.openConnection() instanceof JarURLConnection jar)) {
            throw new IOException("no home directory, or the library is not in a jar");
        }
        long crc = jar.getJarEntry().getCrc();
        Path dir = root.resolve("rocksdb-" + Long.toHexString(crc));
        Set<PosixFilePermission> ownerOnly = PosixFilePermissions.fromString("rwx------");
        Files.createDirectories(dir, PosixFilePermissions.asFileAttribute(ownerOnly));
        var user = dir.getFileSystem()
                .getUserPrincipalLookupService()
                .lookupPrincipalByName(System.getProperty("user.name"));
        for (Path path : List.of(root, dir)) {
            if (!Files.getOwner(path, LinkOption.NOFOLLOW_LINKS).equals(user)
                    || !Files.getPosixFilePermissions(path).equals(ownerOnly)) {
                throw new IOException(path + " is not private to this user");
            }
        }
        Path file = dir.resolve(FILE_NAME);
        if (!intact(file, crc)) {
            try (var lock =
                    FileChannel.open(dir.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                lock.lock();
                if (!intact(file, crc)) {
                    Path part = dir.resolve("part");
                    unpack(library, part);
                    Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
                }
            }
        }
        return dir;
    }

    private static Path cacheRoot() {
        String xdg = System.getenv("XDG_CACHE_HOME");
        return xdg == null || xdg.isEmpty()
                ? Path.of(System.getProperty("user.home"), ".cache", "nacre")
                : Path.of(xdg, "nacre");
    }

    /** For a user without a home, such as a service's. */
    private static Path temporaryCacheRoot() {
        return Path.of(System.getProperty("java.io.tmpdir"), "nacre-cache-" + System.getProperty("user.name"));
    }

    private static boolean intact(Path file, long expectedCrc) throws IOException {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        var crc = new CRC32();
        var buffer = ByteBuffer.allocateDirect(256 << 10);
        try (var in = FileChannel.open(file)) {
            while (in.read(buffer.clear()) >= 0) {
                crc.update(buffer.flip());
            }
        }
        return crc.getValue() == expectedCrc;
    }

    private static void loadTemporaryCopy(URL library) {
        try {
            Path dir = Files.createTempDirectory("nacre-rocksdb").toAbsolutePath();
            Path file = dir.resolve(FILE_NAME);
            try {
                unpack(library, file);
                RocksDB.loadLibrary(List.of(dir.toString()));
            } finally {
                // Windows cannot unlink a loaded library.
                if (!file.toFile().delete() || !dir.toFile().delete()) {
                    LOG.debug("cannot remove {}", dir);
                }
            }
        } catch (IOException | UnsatisfiedLinkError e) {
            throw new StorageException(
                    "cannot load RocksDB's library (%s); set XDG_CACHE_HOME to a writable directory that allows execution"
                            .formatted(e),
                    e);
        }
    }

    private static void unpack(URL library, Path file) throws IOException {
        try (var in = library.openStream()) {
            Files.copy(in, file, StandardCopyOption.REPLACE_EXISTING);
        }
    }
}
