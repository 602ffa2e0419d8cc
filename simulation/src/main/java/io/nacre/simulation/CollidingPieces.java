package io.nacre.simulation;

import io.nacre.merkle.Chunker;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** Two pieces, at the smallest piece size, whose hashes start alike: each is a false candidate for the other. */
final class CollidingPieces {
    static final List<byte[]> PIECES = search();

    private static final int SHARED_BITS = 22;

    private CollidingPieces() {}

    private static List<byte[]> search() {
        var chunker = new Chunker(Chunker.MIN_EXPECTED);
        var random = new SplittableRandom(0);
        Map<Integer, byte[]> seen = new HashMap<>();
        while (true) {
            byte[] data = new byte[chunker.maxSize()];
            random.nextBytes(data);
            byte[] piece = Arrays.copyOf(data, chunker.cut(data, 0, data.length));
            byte[] colliding =
                    seen.put(ByteBuffer.wrap(sha256(piece)).getInt() >>> (Integer.SIZE - SHARED_BITS), piece);
            if (colliding != null) {
                return List.of(colliding, piece);
            }
        }
    }

    private static byte[] sha256(byte[] data) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(data);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }
}
