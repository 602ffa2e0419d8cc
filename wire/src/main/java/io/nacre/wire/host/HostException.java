package io.nacre.wire.host;

import org.jspecify.annotations.Nullable;

/** A host could not start. The message gives cause and remedy. */
public class HostException extends RuntimeException {
    HostException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
