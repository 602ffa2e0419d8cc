package io.nacre.client;

import java.io.OutputStream;
import java.nio.file.Path;

/** Where a streaming read puts its bytes. */
public sealed interface Destination {
    /**
     * The file is replaced in one step once the read is complete and checked, so a failed read leaves it alone. It is
     * synced, with its directory, before the read ends. A pipe or device counts as a stream.
     */
    static Destination of(Path file) {
        return new ToFile(file);
    }

    /**
     * Flushed and left open. If the object changes after some of it was written, the read fails with
     * {@link NacreException.Conflict}, and the stream holds the start of one version.
     */
    static Destination of(OutputStream stream) {
        return new ToStream(stream);
    }

    /** A file. */
    record ToFile(Path file) implements Destination {}

    /** A stream. */
    record ToStream(OutputStream stream) implements Destination {}
}
