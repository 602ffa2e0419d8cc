package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Sink;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import org.jspecify.annotations.Nullable;

/** A file as a sink. A regular one is written beside its place, and synced and moved there with the last piece. */
final class FileSink implements Sink, Closeable {
    private final Errands errands;
    private final Permit permit;
    private final Path target;
    private final boolean syncDirectory;
    /** Null for a pipe or device, which is written in place. */
    private final @Nullable Path draft;

    private volatile @Nullable FileChannel channel;

    FileSink(Errands errands, Permit permit, Path file, boolean syncDirectory) {
        this.syncDirectory = syncDirectory;
        this.errands = errands;
        this.permit = permit;
        if (Files.isDirectory(file)) {
            throw new NacreException.InvalidInput(file + " is a directory; name a file");
        }
        boolean regular = Files.isRegularFile(file);
        try {
            target = regular ? file.toRealPath() : file;
        } catch (IOException e) {
            throw Errands.failure("write " + file, e);
        }
        if (regular && !Files.isWritable(target)) {
            throw new NacreException.InvalidInput(file + " is read-only; change its mode, or name another file");
        }
        draft = regular || !Files.exists(file) ? Drafts.beside(target) : null;
    }

    @Override
    public boolean rewindable() {
        return draft != null;
    }

    @Override
    public void write(long position, byte[] piece, long total, Callback<Integer> done) {
        errands.run(() -> write(position, piece, position + piece.length == total), done);
    }

    @Override
    public void close() throws IOException {
        FileChannel open = channel;
        if (open != null) {
            open.close();
        }
        if (draft != null) {
            Files.deleteIfExists(draft);
        }
    }

    private int write(long position, byte[] piece, boolean last) throws IOException {
        FileChannel open = channel;
        if (open == null) {
            open = draft == null
                    ? FileChannel.open(target, StandardOpenOption.WRITE)
                    : FileChannel.open(draft, StandardOpenOption.WRITE, StandardOpenOption.CREATE_NEW);
            channel = open;
            keepMode();
        } else if (position == 0) {
            open.truncate(0);
        }
        for (var buffer = ByteBuffer.wrap(piece); buffer.hasRemaining(); ) {
            open.write(buffer);
        }
        if (last && draft != null) {
            // Outside the permit, which is only for brief steps.
            open.force(true);
            open.close();
            permit.during(() -> Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE));
            if (syncDirectory) {
                Durable.syncDirectory(Durable.directoryOf(target));
            }
        }
        return piece.length;
    }

    private void keepMode() throws IOException {
        var view = Files.getFileAttributeView(target, PosixFileAttributeView.class);
        if (draft != null && view != null && Files.exists(target)) {
            Files.setPosixFilePermissions(draft, view.readAttributes().permissions());
        }
    }
}
