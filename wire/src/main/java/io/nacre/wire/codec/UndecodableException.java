package io.nacre.wire.codec;

/** Bytes that are not a message of the schema. */
public final class UndecodableException extends RuntimeException {
    UndecodableException(RuntimeException cause) {
        super("not a valid message: " + cause.getMessage(), cause);
    }
}
