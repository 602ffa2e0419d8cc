package io.nacre.storage;

/** A read met bytes that fail the store's own checksums. Other keys may still be readable. */
public final class CorruptionException extends StorageException {
    public CorruptionException(String message) {
        super(message);
    }

    public CorruptionException(String message, Throwable cause) {
        super(message, cause);
    }
}
