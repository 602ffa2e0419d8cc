package io.nacre.client.internal;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;

/**
 * Makes changes to local files survive a power cut. A file is synced before it is renamed, or a crash could leave an
 * empty one in place of the old; its directory is synced after, or a crash could undo the rename.
 */
public final class DurableFiles {
    private DurableFiles() {}

    /** Syncs a finished temporary file, moves it to the target in one step, and syncs their directory. */
    public static void replace(Path tempFile, Path target) throws IOException {
        syncAndMove(tempFile, target);
        syncDirectory(directoryOf(target));
    }

    /** The same, for a caller that syncs the directory once after many files. */
    public static void syncAndMove(Path tempFile, Path target) throws IOException {
        try (FileChannel channel = FileChannel.open(tempFile, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
        Files.move(tempFile, target, StandardCopyOption.ATOMIC_MOVE);
    }

    /** Creates the directory and any missing ancestors, and syncs the entry of each. */
    public static Path createDirectories(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            Path parent = createDirectories(directoryOf(directory));
            Files.createDirectories(directory);
            syncDirectory(parent);
        }
        return directory;
    }

    /** Does nothing where a sync cannot be had, since the files can still be written there. */
    public static void syncDirectory(Path directory) throws IOException {
        try (FileChannel channel = FileChannel.open(directory)) {
            channel.force(true);
        } catch (AccessDeniedException writeOnly) {
            // A directory can be synced only by one who may list it.
        } catch (IOException e) {
            // Some network file systems answer EINVAL, which Java gives only as text.
            if (!"Invalid argument".equals(e.getMessage())) {
                throw new IOException(
                        "cannot sync the directory '" + directory + "' (" + e.getMessage()
                                + "), so a crash may undo what was just written there; check its disk",
                        e);
            }
        }
    }

    public static Path directoryOf(Path file) {
        return Objects.requireNonNull(file.toAbsolutePath().getParent());
    }
}
