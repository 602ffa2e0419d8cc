package io.nacre.wire.auth;

import java.nio.ByteBuffer;
import javax.crypto.spec.SecretKeySpec;

/** The keys of one direction of a connection. AES-GCM's bound on forgery weakens as a key seals more, so they change. */
final class FrameKeys {
    /** With frames of at most {@link #MAX_FRAME_BYTES}, a key seals at most 2^35 bytes. */
    static final long FRAMES_PER_KEY = 1 << 18;

    static final int MAX_FRAME_BYTES = 1 << 17;

    private final Hmac secret;
    private long number;
    private SecretKeySpec key;

    FrameKeys(byte[] secret) {
        this.secret = new Hmac(secret);
        this.key = derive(0);
    }

    /** It depends on the sequence number alone, so both ends change keys without a message. */
    SecretKeySpec forFrame(long sequence) {
        if (sequence / FRAMES_PER_KEY != number) {
            number = sequence / FRAMES_PER_KEY;
            key = derive(number);
        }
        return key;
    }

    private SecretKeySpec derive(long keyNumber) {
        return new SecretKeySpec(
                secret.of(
                        "frame key",
                        ByteBuffer.allocate(Long.BYTES).putLong(keyNumber).array()),
                "AES");
    }
}
