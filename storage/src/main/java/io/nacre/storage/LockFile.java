package io.nacre.storage;

import io.nacre.storage.DataDirectoryException.Reason;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Keeps other processes, and other users in this one, out of a directory. */
final class LockFile implements AutoCloseable {
    // Closing any channel to a file drops all the process's locks on it, so a second opener here must not get that far.
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private @Nullable FileChannel channel;
    private boolean closed;

    private LockFile(Path file) {
        this.file = file;
    }

    /** A reader's lock needs the file to exist, and works on a file system that is mounted read-only. */
    static LockFile take(Path dir, String name, boolean reader) throws IOException {
        Path file = dir.toRealPath().resolve(name);
        if (!HELD.add(file)) {
            throw inUse(dir);
        }
        var lock = new LockFile(file);
        try {
            lock.channel = reader
                    ? FileChannel.open(file)
                    : FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (lock.channel.tryLock(0, Long.MAX_VALUE, reader) == null) {
                throw inUse(dir);
            }
            return lock;
        } catch (IOException | RuntimeException e) {
            lock.close();
            throw e;
        }
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        try {
            if (channel != null) {
                channel.close();
            }
        } catch (IOException e) {
            throw new StorageException("cannot unlock %s (%s); end this process to free it".formatted(file, e), e);
        } finally {
            HELD.remove(file);
        }
    }

    static DataDirectoryException inUse(Path dir) {
        return new DataDirectoryException(
                Reason.IN_USE,
                "%s is in use by a running daemon or tool; stop that first, or choose another directory"
                        .formatted(dir));
    }
}
