package io.nacre.wire.auth;

import io.nacre.wire.Role;
import io.nacre.wire.link.Security;
import java.security.SecureRandom;

/** Proves a {@link Key}, and seals with AES-256-GCM. */
public final class KeySecurity implements Security {
    private final Key key;
    private final SecureRandom random = new SecureRandom();

    public KeySecurity(Key key) {
        this.key = key;
    }

    @Override
    public Role role() {
        return key.role();
    }

    @Override
    public byte[] freshNonce() {
        byte[] nonce = new byte[NONCE_BYTES];
        random.nextBytes(nonce);
        return nonce;
    }

    @Override
    public Session session(Role role, byte[] transcript, boolean connector) {
        return new GcmSession(key.derive(role).secret(), transcript, connector);
    }
}
