package io.nacre.storage;

import com.sun.jna.Function;
import com.sun.jna.LastErrorException;
import com.sun.jna.Platform;
import io.nacre.storage.extent.Extent;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Gives parts of a file back to its file system, through Linux's {@code fallocate}. Java has no call for that. */
final class HolePuncher {
    private static final int WRITE_ONLY_CLOSE_ON_EXEC = 0x1 | 0x80000;
    private static final int KEEP_SIZE_PUNCH_HOLE = 0x1 | 0x2;
    private static final int NO_SUCH_FILE = 2;

    private HolePuncher() {}

    /** Returns once the holes are durable. A missing file needs none. */
    static void punch(Path file, List<Extent> holes) throws IOException {
        try {
            if (!Platform.isLinux() || !Platform.is64Bit()) {
                throw new IOException("holes need a 64-bit Linux");
            }
            int descriptor = call("open", file.toString(), WRITE_ONLY_CLOSE_ON_EXEC);
            try {
                for (Extent hole : holes) {
                    call("fallocate", descriptor, KEEP_SIZE_PUNCH_HOLE, (long) hole.offset(), (long)
                            hole.paddedLength());
                }
                call("fsync", descriptor);
            } finally {
                call("close", descriptor);
            }
        } catch (LastErrorException e) {
            if (e.getErrorCode() != NO_SUCH_FILE) {
                throw new IOException(file + ": " + e.getMessage(), e);
            }
        } catch (LinkageError e) {
            throw new IOException("JNA's library does not load: " + e.getMessage(), e);
        }
    }

    @SuppressWarnings("CanIgnoreReturnValueSuggester")
    private static int call(String name, Object... arguments) {
        return Function.getFunction("c", name, Function.THROW_LAST_ERROR, "UTF-8")
                .invokeInt(arguments);
    }
}
