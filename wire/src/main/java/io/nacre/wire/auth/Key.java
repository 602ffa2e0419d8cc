package io.nacre.wire.auth;

import io.nacre.wire.Role;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.SecureRandom;

/** A cluster's secret for one role. It yields the keys of the roles below it, and none above. */
public final class Key {
    static final int SECRET_BYTES = 32;

    private final Role role;
    private final byte[] secret;

    Key(Role role, byte[] secret) {
        this.role = role;
        this.secret = secret;
    }

    /** The daemon key of a new cluster. */
    public static Key generate() {
        byte[] secret = new byte[SECRET_BYTES];
        new SecureRandom().nextBytes(secret);
        return new Key(Role.DAEMON, secret);
    }

    /** Throws {@link KeyFileException} if the file is missing, is open to other users, or is no key. */
    public static Key read(Path file) {
        return KeyFile.read(file);
    }

    /** Creates a file of mode 0600, durably. Throws {@link KeyFileException} rather than replace one. */
    public void write(Path file) {
        KeyFile.write(file, this);
    }

    public Role role() {
        return role;
    }

    /** The same cluster's key for this role or a lower one. */
    public Key derive(Role wanted) {
        if (!role.allows(wanted)) {
            throw new IllegalArgumentException("a " + role + " key cannot make a " + wanted + " key");
        }
        if (wanted == role) {
            return this;
        }
        Role below = role == Role.DAEMON ? Role.ADMIN : Role.CLIENT;
        return new Key(below, new Hmac(secret).of("role", below.name().getBytes(StandardCharsets.UTF_8)))
                .derive(wanted);
    }

    byte[] secret() {
        return secret;
    }

    @Override
    public String toString() {
        return role + " key";
    }
}
