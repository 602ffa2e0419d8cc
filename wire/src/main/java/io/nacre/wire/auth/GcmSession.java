package io.nacre.wire.auth;

import io.nacre.wire.Payload;
import io.nacre.wire.link.Security;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;

/**
 * Seals and opens the frames of one connection. A frame's sequence number is its IV, so the tag covers that too.
 *
 * <p>The JDK copies nothing in one {@code doFinal} from one array to another. It does copy within one array, and when
 * a frame is opened by {@code update}.
 */
final class GcmSession implements Security.Session {
    private static final String TRANSFORMATION = "AES/GCM/NoPadding";
    private static final int IV_BYTES = 12;

    private final byte[] ownProof;
    private final byte[] peerProof;
    private final FrameKeys sealingKeys;
    private final FrameKeys openingKeys;
    private final Cipher sealer;
    private final Cipher opener;

    GcmSession(byte[] secret, byte[] transcript, boolean connector) {
        Hmac hmac = new Hmac(secret);
        ownProof = hmac.of(connector ? "connector proof" : "acceptor proof", transcript);
        peerProof = hmac.of(connector ? "acceptor proof" : "connector proof", transcript);
        sealingKeys = new FrameKeys(hmac.of(connector ? "connector key" : "acceptor key", transcript));
        openingKeys = new FrameKeys(hmac.of(connector ? "acceptor key" : "connector key", transcript));
        try {
            sealer = Cipher.getInstance(TRANSFORMATION);
            opener = Cipher.getInstance(TRANSFORMATION);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks " + TRANSFORMATION, e);
        }
    }

    @Override
    public byte[] ownProof() {
        return ownProof.clone();
    }

    @Override
    public boolean isPeerProof(byte[] proof) {
        return MessageDigest.isEqual(peerProof, proof);
    }

    @Override
    public void seal(long sequence, Payload plain, byte[] frame, int offset) {
        if (plain.length() > FrameKeys.MAX_FRAME_BYTES) {
            throw new IllegalArgumentException(
                    "frames of " + plain.length() + " bytes would overuse a key; lower FRAMES_PER_KEY");
        }
        try {
            sealer.init(Cipher.ENCRYPT_MODE, sealingKeys.forFrame(sequence), parameters(sequence));
            sealer.doFinal(plain.array(), plain.offset(), plain.length(), frame, offset);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("cannot seal a frame", e);
        }
    }

    @Override
    public boolean open(long sequence, byte[] frame, int offset, int length, byte[] plain, int at) {
        try {
            opener.init(Cipher.DECRYPT_MODE, openingKeys.forFrame(sequence), parameters(sequence));
            opener.doFinal(frame, offset, length + Security.TAG_BYTES, plain, at);
            return true;
        } catch (AEADBadTagException e) {
            return false;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("cannot open a frame", e);
        }
    }

    private static GCMParameterSpec parameters(long sequence) {
        return new GCMParameterSpec(
                Security.TAG_BYTES * Byte.SIZE,
                ByteBuffer.allocate(IV_BYTES).putLong(sequence).array());
    }
}
