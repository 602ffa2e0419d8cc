package io.nacre.tools.daemon;

import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;

/**
 * {@code run/NAME.pid} in the cluster directory: the pid, and a second line once the daemon runs. The daemon keeps the
 * file locked, and only a locked file counts. The kernel drops the lock with the process, so a reused pid misleads
 * nobody.
 */
public final class PidFile implements AutoCloseable {
    private static final int LOCK_ATTEMPTS = 20;
    private static final long LOCK_PAUSE_NANOS = 5_000_000;

    /**
     * A live daemon.
     *
     * @param nonce empty while it starts; then an OSD's identity in the map, or 0 for a monitor
     */
    public record Owner(long pid, OptionalLong nonce) {}

    private final FileChannel channel;

    private PidFile(FileChannel channel) {
        this.channel = channel;
    }

    static Path directory(Path cluster) {
        return cluster.resolve("run");
    }

    private static Path path(Path cluster, String name) {
        return directory(cluster).resolve(name + ".pid");
    }

    static PidFile claim(Path cluster, String name) throws IOException {
        Files.createDirectories(directory(cluster));
        FileChannel channel =
                FileChannel.open(path(cluster, name), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        // A reader holds the lock for a moment.
        for (int attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
            if (channel.tryLock() != null) {
                PidFile file = new PidFile(channel.truncate(0));
                file.append(ProcessHandle.current().pid());
                return file;
            }
            LockSupport.parkNanos(LOCK_PAUSE_NANOS);
        }
        channel.close();
        throw Failure.failed(name + " already runs, and its directory is in use; stop that process first");
    }

    void markRunning(long nonce) throws IOException {
        append(nonce);
    }

    private void append(long number) throws IOException {
        channel.write(StandardCharsets.US_ASCII.encode(number + "\n"));
    }

    /** Synchronized because one JVM's locks on a file must not overlap. */
    public static synchronized Optional<Owner> owner(Path cluster, String name) {
        try (FileChannel channel = FileChannel.open(path(cluster, name));
                FileLock free = channel.tryLock(0, Long.MAX_VALUE, true)) {
            if (free != null) {
                return Optional.empty();
            }
            ByteBuffer bytes = ByteBuffer.allocate(64);
            channel.read(bytes);
            String[] lines =
                    StandardCharsets.US_ASCII.decode(bytes.flip()).toString().split("\n", -1);
            if (lines.length < 2) {
                return Optional.empty();
            }
            OptionalLong nonce = lines.length > 2 ? OptionalLong.of(Long.parseLong(lines[1])) : OptionalLong.empty();
            return Optional.of(new Owner(Long.parseLong(lines[0]), nonce));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Whether the daemon has run from this directory, and does not now. */
    public static boolean isAbandoned(Path cluster, String name) {
        return Files.isReadable(path(cluster, name)) && owner(cluster, name).isEmpty();
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
