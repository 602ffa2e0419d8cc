package io.nacre.client;

import java.io.InputStream;
import java.nio.file.Path;

/** The bytes of a write. They must not change until the write has ended. */
public sealed interface Content {
    /** The array is not copied. */
    static Content of(byte[] bytes) {
        return new OfBytes(bytes);
    }

    /** A regular file is read again if a failover interrupts its upload. A pipe or device counts as a stream. */
    static Content of(Path file) {
        return new OfFile(file);
    }

    /** Read once to its end, and left open. If a failover interrupts the upload, the write fails and changes nothing. */
    static Content of(InputStream stream) {
        return new OfStream(stream);
    }

    /** Bytes in memory. */
    @SuppressWarnings("ArrayRecordComponent")
    record OfBytes(byte[] bytes) implements Content {}

    /** A file's bytes. */
    record OfFile(Path file) implements Content {}

    /** A stream's bytes. */
    record OfStream(InputStream stream) implements Content {}
}
