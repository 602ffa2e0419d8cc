package io.nacre.wire.link;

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

        /** Writes {@code length} bytes and a tag at {@code offset}. A sequence number must be sealed only once. */
        void seal(long sequence, byte[] plain, int length, byte[] frame, int offset);

        /** Recovers {@code length} bytes from {@code offset}, or returns false if the peer did not seal them so. */
        boolean open(long sequence, byte[] frame, int offset, int length, byte[] plain);
    }
}
