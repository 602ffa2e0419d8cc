package io.nacre.wire.host;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A private directory for one driver's files, held by a lock so that no second daemon wipes it. */
final class DriverDirectory implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DriverDirectory.class);
    private static final String LOCK = "lock";

    /** Closing any handle on a file drops this process's lock on it, so these must not even be probed. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path root;
    private final FileChannel lock;

    private DriverDirectory(Path root) throws IOException {
        this.root = root;
        if (!HELD.add(root)) {
            throw inUse();
        }
        try {
            lock = lock();
        } catch (IOException | RuntimeException e) {
            HELD.remove(root);
            throw e;
        }
    }

    static DriverDirectory inside(Path parent) throws IOException {
        Path root = Files.createDirectories(parent.resolve("wire"));
        Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx------"));
        return new DriverDirectory(root.toRealPath());
    }

    Path aeron() {
        return root.resolve("aeron");
    }

    @Override
    public void close() {
        try (lock) {
            delete(aeron());
        } catch (IOException e) {
            LOG.warn("Cannot clean up {}: {}", root, e.toString());
        } finally {
            HELD.remove(root);
        }
    }

    private FileChannel lock() throws IOException {
        FileChannel file = FileChannel.open(root.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (file.tryLock() == null) {
                throw inUse();
            }
            return file;
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private HostException inUse() {
        return new HostException(root.getParent() + " is in use by another daemon; stop that one first", null);
    }

    private static void delete(Path path) throws IOException {
        if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
            try (DirectoryStream<Path> children = Files.newDirectoryStream(path)) {
                for (Path child : children) {
                    delete(child);
                }
            } catch (DirectoryIteratorException e) {
                throw e.getCause();
            }
        }
        Files.deleteIfExists(path);
    }
}
