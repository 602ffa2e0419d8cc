package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Source;
import io.nacre.wire.Payload;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.jspecify.annotations.Nullable;

/** A file as a source. It opens at its first read, so that a long queue of uploads holds no descriptors. */
final class FileSource implements Source, Closeable {
    private final SerialIoExecutor io;
    private final Path file;
    private final boolean regular;
    private final long length;
    private volatile @Nullable FileChannel channel;

    FileSource(SerialIoExecutor io, Path file) {
        this.io = io;
        this.file = file;
        BasicFileAttributes attributes;
        try {
            attributes = Files.readAttributes(file, BasicFileAttributes.class);
        } catch (IOException e) {
            throw SerialIoExecutor.failure("read " + file, e);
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
    public void read(long position, int maxBytes, Callback<Payload> done) {
        io.run(() -> fragment(position, maxBytes), done);
    }

    @Override
    public void close() throws IOException {
        FileChannel open = channel;
        if (open != null) {
            open.close();
        }
    }

    private Payload fragment(long position, int maxBytes) throws IOException {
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
        var fragment = ByteBuffer.allocate(expected);
        while (fragment.hasRemaining() && open.read(fragment) >= 0) {}
        if (length > 0 && (fragment.hasRemaining() || open.size() != length)) {
            throw new NacreException(file + " changed size while it was read; nothing was written, so try again");
        }
        return Payload.of(fragment.array(), 0, fragment.position());
    }
}
