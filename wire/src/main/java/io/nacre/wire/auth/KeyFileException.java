package io.nacre.wire.auth;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A key file that cannot be used. The message gives cause and remedy, and never any of the file's content. */
public final class KeyFileException extends RuntimeException {
    KeyFileException(Path file, String problem, @Nullable Throwable cause) {
        super("key file " + file + " " + problem, cause);
    }
}
