package io.nacre.fakes;

import io.nacre.wire.Payload;
import io.nacre.wire.Role;
import io.nacre.wire.link.Security;

/** Believes every role and seals nothing: no frame is forged in the simulator, and the cipher would dominate a run. */
record NoSecurity(Role role) implements Security, Security.Session {
    @Override
    public byte[] freshNonce() {
        return new byte[NONCE_BYTES];
    }

    @Override
    public Session session(Role claimed, byte[] transcript, boolean connector) {
        return this;
    }

    @Override
    public byte[] ownProof() {
        byte[] proof = new byte[PROOF_BYTES];
        proof[0] = 1;
        return proof;
    }

    @Override
    public boolean isPeerProof(byte[] proof) {
        return proof[0] == 1;
    }

    @Override
    public void seal(long sequence, Payload plain, byte[] frame, int offset) {
        plain.copyTo(frame, offset);
    }

    @Override
    public boolean open(long sequence, byte[] frame, int offset, int length, byte[] plain, int at) {
        System.arraycopy(frame, offset, plain, at, length);
        return true;
    }
}
