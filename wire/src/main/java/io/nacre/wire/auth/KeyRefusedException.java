package io.nacre.wire.auth;

/** The key is well formed, but is not the cluster's. The message has cause and remedy. */
public final class KeyRefusedException extends RuntimeException {
    public KeyRefusedException(String message) {
        super(message);
    }
}
