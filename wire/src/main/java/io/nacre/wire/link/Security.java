package io.nacre.wire.link;

import io.nacre.wire.Payload;
import io.nacre.wire.Role;

/** What a process proves its role with. */
public interface Security {
    int NONCE_BYTES = 16;
    int PROOF_BYTES = 32;
    int TAG_BYTES = 16;

    Role role();

    byte[] freshNonce();

    /**
     * Derives one end's secrets for a connection.
     *
     * @param role the connector's role, which {@link #role} must allow
     * @param transcript all that both ends said in the handshake, nonces included
     */
    Session session(Role role, byte[] transcript, boolean connector);

    /** One end's secrets for one connection. */
    interface Session {
        byte[] ownProof();

        boolean isPeerProof(byte[] proof);

        /** Writes as many bytes and a tag at {@code offset}. A sequence number must be sealed only once. */
        void seal(long sequence, Payload plain, byte[] frame, int offset);

        /**
         * Recovers {@code length} bytes from {@code offset} into {@code plain} at {@code at}. If the peer did not seal
         * them so, it returns false, and that part of {@code plain} is undefined.
         */
        boolean open(long sequence, byte[] frame, int offset, int length, byte[] plain, int at);
    }
}
