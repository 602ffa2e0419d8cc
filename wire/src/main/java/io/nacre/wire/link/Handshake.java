package io.nacre.wire.link;

import io.nacre.wire.Role;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One end of HELLO, CHALLENGE, PROOF. The first six bytes of the first two stay the same in every version. */
final class Handshake {
    private static final byte HELLO = 1;
    private static final byte CHALLENGE = 2;
    private static final byte PROOF = 3;
    private static final int MAGIC = 0x4e414352;
    private static final int PREFIX_BYTES = 1 + Integer.BYTES + 1;
    private static final int HELLO_BYTES = PREFIX_BYTES + 1 + Security.NONCE_BYTES;
    private static final int CHALLENGE_BYTES = PREFIX_BYTES + Security.NONCE_BYTES + Security.PROOF_BYTES;
    private static final List<Role> ROLES = List.of(Role.CLIENT, Role.ADMIN, Role.DAEMON);

    enum Step {
        IGNORED,
        CONTINUING,
        DONE,
        UNAUTHORISED,
        INCOMPATIBLE
    }

    private final Channel channel;
    private final Security security;
    private final boolean connector;
    private final byte[] hello = new byte[HELLO_BYTES];
    private Role role;
    private int peerVersion;
    private Security.@Nullable Session session;

    Handshake(Channel channel, Security security, boolean connector) {
        this.channel = channel;
        this.security = security;
        this.connector = connector;
        this.role = connector ? security.role() : Role.CLIENT;
        if (connector) {
            send(prefix(ByteBuffer.wrap(hello), HELLO)
                    .put((byte) ROLES.indexOf(role))
                    .put(security.freshNonce()));
        }
    }

    Role role() {
        return role;
    }

    Security.Session session() {
        return Objects.requireNonNull(session);
    }

    /** Cause and remedy, after {@link Step#INCOMPATIBLE}. */
    String describeMismatch() {
        return "it speaks protocol version %d and this process speaks %d; upgrade %s, which needs the whole cluster and its clients stopped"
                .formatted(
                        peerVersion,
                        Endpoint.PROTOCOL_VERSION,
                        peerVersion < Endpoint.PROTOCOL_VERSION ? "it" : "this process");
    }

    Step onFrame(byte[] frame, int length) {
        if (session != null) {
            if (frame[0] != PROOF || length != 1 + Security.PROOF_BYTES) {
                return Step.IGNORED;
            }
            return session.isPeerProof(Arrays.copyOfRange(frame, 1, length)) ? Step.DONE : Step.UNAUTHORISED;
        }
        if (length < PREFIX_BYTES
                || frame[0] != (connector ? CHALLENGE : HELLO)
                || ByteBuffer.wrap(frame).getInt(1) != MAGIC) {
            return Step.IGNORED;
        }
        peerVersion = Byte.toUnsignedInt(frame[PREFIX_BYTES - 1]);
        if (peerVersion != Endpoint.PROTOCOL_VERSION) {
            if (!connector) {
                send(prefix(ByteBuffer.allocate(PREFIX_BYTES), CHALLENGE));
            }
            return Step.INCOMPATIBLE;
        }
        if (length != (connector ? CHALLENGE_BYTES : HELLO_BYTES)) {
            return Step.IGNORED;
        }
        return connector ? onChallenge(frame) : onHello(frame);
    }

    private Step onHello(byte[] frame) {
        int claimed = frame[PREFIX_BYTES];
        if (claimed < 0 || claimed >= ROLES.size()) {
            return Step.IGNORED;
        }
        role = ROLES.get(claimed);
        System.arraycopy(frame, 0, hello, 0, HELLO_BYTES);
        byte[] nonce = security.freshNonce();
        ByteBuffer challenge =
                prefix(ByteBuffer.allocate(CHALLENGE_BYTES), CHALLENGE).put(nonce);
        if (!security.role().allows(role)) {
            // This end cannot derive that role's key. A blank proof tells the connector so.
            send(challenge);
            return Step.UNAUTHORISED;
        }
        send(challenge.put(derive(nonce).ownProof()));
        return Step.CONTINUING;
    }

    private Step onChallenge(byte[] frame) {
        int proofAt = PREFIX_BYTES + Security.NONCE_BYTES;
        Security.Session derived = derive(Arrays.copyOfRange(frame, PREFIX_BYTES, proofAt));
        // Sent even to a stranger, so that both ends count the wrong key. It is of no use with other nonces.
        send(ByteBuffer.allocate(1 + Security.PROOF_BYTES).put(PROOF).put(derived.ownProof()));
        return derived.isPeerProof(Arrays.copyOfRange(frame, proofAt, CHALLENGE_BYTES)) ? Step.DONE : Step.UNAUTHORISED;
    }

    private Security.Session derive(byte[] acceptorNonce) {
        ByteBuffer transcript = ByteBuffer.allocate(HELLO_BYTES + Security.NONCE_BYTES);
        session =
                security.session(role, transcript.put(hello).put(acceptorNonce).array(), connector);
        return session;
    }

    private static ByteBuffer prefix(ByteBuffer frame, byte kind) {
        return frame.put(kind).putInt(MAGIC).put(Endpoint.PROTOCOL_VERSION);
    }

    @SuppressWarnings("ByteBufferBackingArray")
    private void send(ByteBuffer frame) {
        channel.send(frame.array(), frame.capacity());
    }
}
