package io.nacre.wire.auth;

import io.nacre.wire.Payload;
import io.nacre.wire.link.Security;

/**
 * The JDK uses the CPU's AES instructions only from code that C2 has compiled, and C2 goes by the number of calls, not
 * of bytes. Many tiny frames get it there long before a few large ones would.
 */
public final class CipherWarmUp {
    /** Enough to load the classes, which is all that a short-lived client should pay for. */
    public static final int LOAD_ONLY = 1;

    public static final int UNTIL_COMPILED = 12_000;

    private CipherWarmUp() {}

    /** Seals and opens that many frames, under a key that protects nothing. */
    public static void run(int frames) {
        byte[] secret = new byte[Key.SECRET_BYTES];
        GcmSession sender = new GcmSession(secret, secret, true);
        GcmSession receiver = new GcmSession(secret, secret, false);
        byte[] plain = new byte[64];
        byte[] frame = new byte[plain.length + Security.TAG_BYTES];
        for (int i = 0; i < frames; i++) {
            // Varied lengths, so that the compiler keeps the branches that real frames take.
            int length = (i + 33) % 41;
            sender.seal(i, Payload.of(plain, 0, length), frame, 0);
            if (!receiver.open(i, frame, 0, length, plain, 0)) {
                throw new IllegalStateException("this JVM's AES-GCM cannot open what it sealed");
            }
        }
    }
}
