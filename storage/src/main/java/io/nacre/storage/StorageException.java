package io.nacre.storage;

/** The store cannot be opened, read, written or synced. The message gives cause and remedy. */
public class StorageException extends RuntimeException {
    public StorageException(String message) {
        super(message);
    }

    public StorageException(String message, Throwable cause) {
        super(message, cause);
    }
}
