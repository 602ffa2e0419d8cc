package io.nacre.storage;

import io.nacre.storage.extent.Extent;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One thread's open extent files and its buffer. I/O bypasses the page cache where the file system allows that. */
final class ExtentChannels implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ExtentChannels.class);
    private static final int BUFFER_BYTES = 1 << 20;
    private static final int MAX_OPEN = 8;
    private static final int NAME_DIGITS = 6;
    private static final long WARNING_NANOS = TimeUnit.MINUTES.toNanos(1);

    /** An open file hides its deletion from readers, and keeps its space. */
    static final long REOPEN_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Path dir;
    private final Map<Integer, FileChannel> open = new LinkedHashMap<>();
    private @Nullable ByteBuffer buffer;
    private long openedAtNs;
    private long blockBytes;
    private long warnAgainAtNs = System.nanoTime();
    private boolean direct = true;

    ExtentChannels(Path dir) {
        this.dir = dir;
    }

    static Path pathOf(Path dir, int file) {
        String number = Integer.toString(file);
        return dir.resolve("0"
                .repeat(Math.max(0, NAME_DIGITS - number.length()))
                .concat(number)
                .concat(".extent"));
    }

    /** Empty, aligned, and valid until the next call of this or of {@link #read}. */
    ByteBuffer buffer() {
        if (buffer == null) {
            buffer = ByteBuffer.allocateDirect(BUFFER_BYTES + Extent.BLOCK_BYTES)
                    .alignedSlice(Extent.BLOCK_BYTES)
                    .limit(BUFFER_BYTES)
                    .slice();
        }
        return buffer.clear();
    }

    /** Null if the file is missing or unreadable. What lies beyond its end reads as zeros. */
    byte @Nullable [] read(Extent extent) {
        try {
            closeIfOld();
            FileChannel channel = open.get(extent.file());
            if (channel == null) {
                if (open.size() == MAX_OPEN) {
                    close();
                }
                channel = open(extent.file(), StandardOpenOption.READ);
                openedAtNs = open.isEmpty() ? System.nanoTime() : openedAtNs;
                open.put(extent.file(), channel);
            }
            byte[] bytes = new byte[extent.length()];
            for (int done = 0; done < bytes.length; ) {
                ByteBuffer part = buffer().limit(Math.min(BUFFER_BYTES, extent.paddedLength() - done));
                int count = Math.min(channel.read(part, (long) extent.offset() + done), bytes.length - done);
                if (count > 0) {
                    part.get(0, bytes, done, count);
                    done += count;
                }
                if (count <= 0 || count % Extent.BLOCK_BYTES != 0) {
                    break;
                }
            }
            return bytes;
        } catch (IOException e) {
            // The caller learns only that the bytes are lost, and the cause may be a permission or a limit.
            if (System.nanoTime() - warnAgainAtNs >= 0) {
                warnAgainAtNs = System.nanoTime() + WARNING_NANOS;
                LOG.warn("cannot read {}: {}", pathOf(dir, extent.file()), e.toString());
            }
            return null;
        }
    }

    /** The caller closes it. */
    FileChannel open(int file, OpenOption... options) throws IOException {
        Path path = pathOf(dir, file);
        if (direct) {
            try {
                blockBytes = blockBytes == 0 ? Files.getFileStore(dir).getBlockSize() : blockBytes;
                if (Extent.BLOCK_BYTES % blockBytes == 0) {
                    Set<OpenOption> all = new HashSet<>(List.of(options));
                    all.add(directOption());
                    return FileChannel.open(path, all);
                }
            } catch (IOException | ReflectiveOperationException | UnsupportedOperationException e) {
                LOG.debug("cannot open {} for direct I/O", path, e);
            }
        }
        // If this fails too, direct I/O was not the cause.
        FileChannel channel = FileChannel.open(path, options);
        direct = false;
        return channel;
    }

    boolean hasOpenFiles() {
        return !open.isEmpty();
    }

    void closeIfOld() {
        if (!open.isEmpty() && System.nanoTime() - openedAtNs >= REOPEN_NANOS) {
            close();
        }
    }

    @Override
    public void close() {
        for (FileChannel channel : open.values()) {
            try {
                channel.close();
            } catch (IOException e) {
                LOG.debug("cannot close an extent file in {}", dir, e);
            }
        }
        open.clear();
    }

    /** By name, since the compiler warns of every class in com.sun. */
    private static OpenOption directOption() throws ReflectiveOperationException {
        return (OpenOption) Class.forName("com.sun.nio.file.ExtendedOpenOption")
                .getField("DIRECT")
                .get(null);
    }
}
