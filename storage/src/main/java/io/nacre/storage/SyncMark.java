package io.nacre.storage;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The file SYNCED: a RocksDB sequence number that is known to be durable, then its complement, 8 bytes each. RocksDB
 * alone cannot tell a WAL that lost synced writes from one that ends in unsynced ones. The mark is written after each
 * sync, so it is exact after a kill; it is forced once a second, so it may lag by that after a power cut.
 */
final class SyncMark implements AutoCloseable {
    static final String FILE = "SYNCED";

    private static final int BYTES = 2 * Long.BYTES;

    private final Path dir;
    private final Path path;
    private final byte @Nullable [] found;
    private @Nullable RandomAccessFile file;
    private volatile boolean dirty;

    SyncMark(Path dir) throws IOException {
        this.dir = dir;
        path = dir.resolve(FILE);
        found = read(path);
    }

    private boolean existed() {
        return found != null;
    }

    /** What the file held at first; empty if it was absent or damaged. */
    OptionalLong sequence() {
        if (found == null || found.length != BYTES) {
            return OptionalLong.empty();
        }
        var fields = ByteBuffer.wrap(found);
        long sequence = fields.getLong();
        return fields.getLong() == ~sequence ? OptionalLong.of(sequence) : OptionalLong.empty();
    }

    void open(long sequence) throws IOException {
        file = new RandomAccessFile(path.toFile(), "rw");
        file.setLength(BYTES);
        advance(sequence);
        if (!existed()) {
            force();
            Directories.sync(dir);
        }
    }

    void advance(long sequence) throws IOException {
        RandomAccessFile out = Objects.requireNonNull(file);
        out.seek(0);
        out.write(
                ByteBuffer.allocate(BYTES).putLong(sequence).putLong(~sequence).array());
        dirty = true;
    }

    void force() throws IOException {
        if (dirty) {
            dirty = false;
            Objects.requireNonNull(file).getFD().sync();
        }
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }

    private static byte @Nullable [] read(Path path) throws IOException {
        try (var in = Files.newInputStream(path)) {
            return in.readNBytes(BYTES + 1);
        } catch (NoSuchFileException e) {
            return null;
        }
    }
}
