package io.nacre.osd.delta;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Hashes pieces, and counts the bytes read and hashed, so that a turn knows when to end. */
final class PieceHasher {
    private @Nullable MessageDigest sha;
    private long spent;

    PieceHash of(byte[] data, int from, int to) {
        if (sha == null) {
            try {
                sha = MessageDigest.getInstance("SHA-256");
            } catch (NoSuchAlgorithmException e) {
                throw new IllegalStateException("every Java has SHA-256", e);
            }
        }
        spend(to - from);
        sha.update(data, from, to - from);
        ByteBuffer digest = ByteBuffer.wrap(sha.digest());
        return new PieceHash(digest.getLong(), digest.getLong(), digest.getInt());
    }

    /** What stands for a run of pieces: the hash of their hashes, or a single piece's own. */
    PieceHash ofRun(List<PieceHash> run) {
        if (run.size() == 1) {
            return run.get(0);
        }
        ByteBuffer all = ByteBuffer.allocate(run.size() * PieceHash.BITS / Byte.SIZE);
        run.forEach(hash -> all.putLong(hash.high()).putLong(hash.middle()).putInt(hash.low()));
        return of(all.array(), 0, all.capacity());
    }

    void spend(long bytes) {
        spent += bytes;
    }

    long spent() {
        return spent;
    }
}
