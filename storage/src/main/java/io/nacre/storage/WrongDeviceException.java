package io.nacre.storage;

/** A store's directories do not belong together, or one is missing. All were left as they were. */
public final class WrongDeviceException extends StorageException {
    WrongDeviceException(String message) {
        super(message);
    }
}
