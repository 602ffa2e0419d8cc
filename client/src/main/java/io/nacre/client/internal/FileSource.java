package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Source;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A file as a source. It opens at its first read, so that a long queue of uploads holds no descriptors. */
final class FileSource implements Source, Closeable {
    private final Errands errands;
    private final Path file;
    private final boolean regular;
    private final long length;
    private volatile @Nullable FileChannel channel;

    FileSource(Errands errands, Path file) {
        this.errands = errands;
        this.file = file;
        BasicFileAttributes attributes;
        try {
            attributes = Files.readAttributes(file, BasicFileAttributes.class);
        } catch (IOException e) {
            throw Errands.failure("read " + file, e);
        }
        if (attributes.isDirectory()) {
            throw new NacreException.InvalidInput(file + " is a directory; name a file");
        }
        regular = attributes.isRegularFile();
        length = regular ? attributes.size() : 0;
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public boolean rewindable() {
        return regular;
    }

    @Override
    public void read(long position, int maxBytes, Callback<byte[]> done) {
        errands.run(() -> piece(position, maxBytes), done);
    }

    @Override
    public void close() throws IOException {
        FileChannel open = channel;
        if (open != null) {
            open.close();
        }
    }

    private byte[] piece(long position, int maxBytes) throws IOException {
        FileChannel open = channel;
        if (open == null) {
            open = FileChannel.open(file);
            channel = open;
        }
        if (regular) {
            open.position(position);
        }
        // Files under /proc claim to be empty, so only a size above 0 is believed.
        int expected = length == 0 ? maxBytes : (int) Math.min(maxBytes, length - position);
        var piece = ByteBuffer.allocate(expected);
        while (piece.hasRemaining() && open.read(piece) >= 0) {}
        if (length > 0 && (piece.hasRemaining() || open.size() != length)) {
            throw new NacreException(file + " changed size while it was read; nothing was written, so try again");
        }
        return piece.hasRemaining() ? Arrays.copyOf(piece.array(), piece.position()) : piece.array();
    }
}
