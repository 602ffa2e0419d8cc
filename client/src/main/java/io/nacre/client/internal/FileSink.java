package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Sink;
import io.nacre.wire.Payload;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import org.jspecify.annotations.Nullable;

/** A file as a sink. A regular one is written beside its place, and synced and moved there with the last fragment. */
final class FileSink implements Sink, Closeable {
    private final SerialIoExecutor io;
    private final CallerResourceGuard guard;
    private final Path target;
    private final boolean syncDirectory;
    /** Null for a pipe or device, which is written in place. */
    private final @Nullable Path tempFile;

    private volatile @Nullable FileChannel channel;

    FileSink(SerialIoExecutor io, CallerResourceGuard guard, Path file, boolean syncDirectory) {
        this.syncDirectory = syncDirectory;
        this.io = io;
        this.guard = guard;
        if (Files.isDirectory(file)) {
            throw new NacreException.InvalidInput(file + " is a directory; name a file");
        }
        boolean regular = Files.isRegularFile(file);
        try {
            target = regular ? file.toRealPath() : file;
        } catch (IOException e) {
            throw SerialIoExecutor.failure("write " + file, e);
        }
        if (regular && !Files.isWritable(target)) {
            throw new NacreException.InvalidInput(file + " is read-only; change its mode, or name another file");
        }
        tempFile = regular || !Files.exists(file) ? TempFiles.beside(target) : null;
    }

    @Override
    public boolean rewindable() {
        return tempFile != null;
    }

    @Override
    public void write(long position, Payload fragment, long total, Callback<Integer> done) {
        io.run(() -> write(position, fragment, position + fragment.length() == total), done);
    }

    @Override
    public void close() throws IOException {
        FileChannel open = channel;
        if (open != null) {
            open.close();
        }
        if (tempFile != null) {
            Files.deleteIfExists(tempFile);
        }
    }

    private int write(long position, Payload fragment, boolean last) throws IOException {
        FileChannel open = channel;
        if (open == null) {
            open = tempFile == null
                    ? FileChannel.open(target, StandardOpenOption.WRITE)
                    : FileChannel.open(tempFile, StandardOpenOption.WRITE, StandardOpenOption.CREATE_NEW);
            channel = open;
            keepMode();
        } else if (position == 0) {
            open.truncate(0);
        }
        for (var buffer = fragment.asBuffer(); buffer.hasRemaining(); ) {
            open.write(buffer);
        }
        if (last && tempFile != null) {
            // Outside the guard, which is only for brief steps.
            open.force(true);
            open.close();
            guard.during(() -> Files.move(tempFile, target, StandardCopyOption.ATOMIC_MOVE));
            if (syncDirectory) {
                DurableFiles.syncDirectory(DurableFiles.directoryOf(target));
            }
        }
        return fragment.length();
    }

    private void keepMode() throws IOException {
        var view = Files.getFileAttributeView(target, PosixFileAttributeView.class);
        if (tempFile != null && view != null && Files.exists(target)) {
            Files.setPosixFilePermissions(tempFile, view.readAttributes().permissions());
        }
    }
}
