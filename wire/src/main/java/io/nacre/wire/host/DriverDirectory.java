package io.nacre.wire.host;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A private directory for one driver's files, held by a lock so that a live one is never taken for abandoned. */
final class DriverDirectory implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DriverDirectory.class);
    private static final String TEMPORARY_PREFIX = "nacre-wire-";
    private static final String LOCK = "lock";
    private static final long SETTLING_MILLIS = 60_000;

    /** Closing any handle on a file drops this process's lock on it, so these must not even be probed. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path root;
    private final FileChannel lock;
    private final boolean temporary;

    private DriverDirectory(Path root, boolean temporary) throws IOException {
        this.root = root;
        this.temporary = temporary;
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
        return new DriverDirectory(root.toRealPath(), false);
    }

    /** Also removes what this user's killed processes left under {@code parent}. */
    static synchronized DriverDirectory temporary(Path parent) throws IOException {
        Path root = Files.createTempDirectory(parent.toRealPath(), TEMPORARY_PREFIX);
        DriverDirectory directory = new DriverDirectory(root, true);
        try (DirectoryStream<Path> others = Files.newDirectoryStream(root.getParent(), TEMPORARY_PREFIX + "*")) {
            UserPrincipal user = Files.getOwner(root);
            for (Path other : others) {
                if (!HELD.contains(other)) {
                    sweep(other, user);
                }
            }
        } catch (IOException | DirectoryIteratorException e) {
            LOG.debug("Cannot look for abandoned directories in {}", parent, e);
        }
        return directory;
    }

    Path aeron() {
        return root.resolve("aeron");
    }

    @Override
    public void close() {
        try (lock) {
            delete(temporary ? root : aeron());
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
            // A sweeper leaves an empty lock file alone for a while: its owner may be about to lock it.
            file.write(ByteBuffer.allocate(1), 0);
            return file;
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private HostException inUse() {
        return new HostException(root.getParent() + " is in use by another daemon; stop that one first", null);
    }

    private static void sweep(Path other, UserPrincipal user) {
        try {
            if (!Files.isDirectory(other, LinkOption.NOFOLLOW_LINKS)
                    || !Files.getOwner(other, LinkOption.NOFOLLOW_LINKS).equals(user)) {
                return;
            }
            Path lock = other.resolve(LOCK);
            if (Files.exists(lock) && Files.size(lock) > 0) {
                try (FileChannel file = FileChannel.open(lock, StandardOpenOption.WRITE)) {
                    if (file.tryLock() != null) {
                        delete(other);
                    }
                }
            } else if (System.currentTimeMillis()
                            - Files.getLastModifiedTime(other).toMillis()
                    > SETTLING_MILLIS) {
                delete(other);
            }
        } catch (IOException e) {
            LOG.debug("Cannot sweep {}", other, e);
        }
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
