package io.nacre.storage;

import io.nacre.storage.extent.Extent;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The thread that writes and syncs extents, in order. One sync serves all that were asked for while it was busy. */
final class ExtentAppender {
    /** Beyond this, the writes so far are synced and answered before more are taken. */
    private static final int ROUND_BYTES = 8 << 20;

    private static final byte[] PADDING = new byte[Extent.BLOCK_BYTES];

    private sealed interface Task {}

    private record Write(Extent extent, ByteBuffer bytes) implements Task {}

    private record Sync(Runnable onDurable) implements Task {}

    private final Path dir;
    private final CallTimer timer;
    private final Consumer<List<Runnable>> completions;
    private final ExtentChannels channels;
    private final Queue<Task> tasks = new ConcurrentLinkedQueue<>();
    private final BackgroundThread worker;
    private volatile @Nullable StorageException failure;

    // The worker's own.
    private @Nullable FileChannel channel;
    private int file;
    private long position;
    private long openedAtNs;
    private boolean dirty;

    ExtentAppender(Path dir, CallTimer timer, Consumer<List<Runnable>> completions) {
        this.dir = dir;
        this.timer = timer;
        this.completions = completions;
        channels = new ExtentChannels(dir);
        worker = new BackgroundThread("extent-write", this::step);
        worker.start();
    }

    /** It starts with the next {@link #sync}. */
    void write(Extent extent, ByteBuffer bytes) {
        tasks.add(new Write(extent, bytes));
    }

    void sync(Runnable onDurable) {
        tasks.add(new Sync(onDurable));
        worker.unpark();
    }

    void requireHealthy() {
        StorageException failed = failure;
        if (failed != null) {
            throw new StorageException(String.valueOf(failed.getMessage()), failed);
        }
    }

    /** Makes all writes durable first. */
    void close() {
        worker.stop();
        while (failure == null && !tasks.isEmpty()) {
            step();
        }
        try {
            closeFile();
        } catch (IOException e) {
            fail(e);
        }
        requireHealthy();
    }

    private void step() {
        try {
            if (failure == null && channel != null && System.nanoTime() - openedAtNs >= ExtentChannels.REOPEN_NANOS) {
                closeFile();
            }
            // A failed sync is never retried: the kernel may have dropped the pages, and would then report success.
            if (failure == null && !tasks.isEmpty()) {
                round();
            } else if (channel == null) {
                LockSupport.park(this);
            } else {
                LockSupport.parkNanos(this, ExtentChannels.REOPEN_NANOS);
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            fail(e);
        } finally {
            timer.end();
        }
    }

    private void fail(Throwable cause) {
        failure = new StorageException(
                "cannot write extents in %s (%s); check the directory, its permissions and the disk's free space"
                        .formatted(dir, cause),
                cause);
        completions.accept(List.of());
    }

    private void round() throws IOException {
        List<Runnable> synced = new ArrayList<>();
        ByteBuffer buffer = channels.buffer();
        long bytes = 0;
        for (Task task = tasks.poll(); task != null; task = tasks.poll()) {
            if (task instanceof Write write) {
                copy(write, buffer);
                bytes += write.extent.length();
            } else if (task instanceof Sync sync) {
                synced.add(sync.onDurable);
                if (bytes >= ROUND_BYTES) {
                    break;
                }
            }
        }
        flush(buffer);
        if (!synced.isEmpty()) {
            force();
            completions.accept(synced);
        }
    }

    private void copy(Write write, ByteBuffer buffer) throws IOException {
        Extent extent = write.extent;
        if (channel == null || extent.file() != file || extent.offset() != position + buffer.position()) {
            flush(buffer);
            openFile(extent.file());
            position = extent.offset();
        }
        for (ByteBuffer bytes = write.bytes; bytes.hasRemaining(); ) {
            int count = Math.min(bytes.remaining(), buffer.remaining());
            buffer.put(bytes.slice(bytes.position(), count));
            bytes.position(bytes.position() + count);
            if (!buffer.hasRemaining()) {
                flush(buffer);
            }
        }
        buffer.put(PADDING, 0, extent.paddedLength() - extent.length());
    }

    private void flush(ByteBuffer buffer) throws IOException {
        for (buffer.flip(); buffer.hasRemaining(); ) {
            timer.begin("write to", dir);
            dirty = true;
            position += Objects.requireNonNull(channel).write(buffer, position);
        }
        buffer.clear();
    }

    private void openFile(int next) throws IOException {
        closeFile();
        timer.begin("write to", dir);
        boolean isNew = Files.notExists(ExtentChannels.pathOf(dir, next));
        channel = channels.open(next, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        openedAtNs = System.nanoTime();
        file = next;
        if (isNew) {
            Directories.sync(dir);
        }
    }

    private void force() throws IOException {
        if (dirty) {
            timer.begin("sync", dir);
            Objects.requireNonNull(channel).force(false);
            dirty = false;
        }
    }

    private void closeFile() throws IOException {
        try (FileChannel closing = channel) {
            if (closing != null && failure == null) {
                force();
            }
        } finally {
            channel = null;
        }
    }
}
