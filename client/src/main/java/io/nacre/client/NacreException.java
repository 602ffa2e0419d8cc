package io.nacre.client;

/** A failed operation. The message gives cause and remedy, and the subclass says what a caller may conclude. */
public sealed class NacreException extends RuntimeException {
    /** A failure of no more specific kind, such as an error in the caller's file. */
    public NacreException(String message) {
        super(message);
    }

    /** The same, with the error behind it. */
    public NacreException(String message, Throwable cause) {
        super(message, cause);
    }

    /** The code with which {@code osdctl} exits on this failure. */
    public int exitCode() {
        return 1;
    }

    /** An argument or a configuration file is wrong, or past a limit. Nothing changed. */
    public static final class InvalidInput extends NacreException {
        public InvalidInput(String message) {
            super(message);
        }

        @Override
        public int exitCode() {
            return 2;
        }
    }

    /** A map that the monitors confirmed after the operation began has no such pool. */
    public static final class NoSuchPool extends NacreException {
        public NoSuchPool(String message) {
            super(message);
        }

        @Override
        public int exitCode() {
            return 3;
        }
    }

    /** The object does not exist. A placement group that cannot serve never says this. */
    public static final class NoSuchObject extends NacreException {
        public NoSuchObject(String message) {
            super(message);
        }

        @Override
        public int exitCode() {
            return 3;
        }
    }

    /** The cluster did not serve in time, or the client is overloaded or closed. Nothing changed, or will. */
    public static final class Unavailable extends NacreException {
        public Unavailable(String message) {
            super(message);
        }

        @Override
        public int exitCode() {
            return 4;
        }
    }

    /** The key is not the cluster's, or does not allow this. */
    public static final class NotAuthorised extends NacreException {
        public NotAuthorised(String message) {
            super(message);
        }

        @Override
        public int exitCode() {
            return 5;
        }
    }

    /** The write may have applied, may yet apply, or may never. It applies at most once. */
    public static final class OutcomeUnknown extends NacreException {
        public OutcomeUnknown(String message) {
            super(message);
        }

        @Override
        public int exitCode() {
            return 6;
        }
    }

    /** The object is not at the version that was asked for, or it changed during a transfer. Nothing changed. */
    public static final class Conflict extends NacreException {
        public Conflict(String message) {
            super(message);
        }
    }

    /** An OSD that holds the object is full. Nothing changed. Reads, removals and truncations to less still work. */
    public static final class Full extends NacreException {
        public Full(String message) {
            super(message);
        }
    }

    /** Bytes do not match their checksum, on every replica or on the way. */
    public static final class Damaged extends NacreException {
        public Damaged(String message) {
            super(message);
        }
    }
}
