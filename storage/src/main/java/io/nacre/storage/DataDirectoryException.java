package io.nacre.storage;

/** A data directory was refused, and left as it was. */
public final class DataDirectoryException extends StorageException {
    public enum Reason {
        IN_USE,
        MISSING,
        FOREIGN,
        WRONG_KIND,
        UNKNOWN_VERSION
    }

    private final Reason reason;

    DataDirectoryException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
