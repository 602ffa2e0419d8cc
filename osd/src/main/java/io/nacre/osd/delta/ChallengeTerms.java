package io.nacre.osd.delta;

import io.nacre.merkle.Chunker;
import io.nacre.storage.PieceIndex;

/**
 * The parameters with which a primary currently makes its challenges.
 *
 * @param wholeHashes plain compare-by-hash: every prefix is the whole hash, and the answer carries none
 * @param indexed the places in the target's piece index
 */
public record ChallengeTerms(Chunker chunker, boolean wholeHashes, long indexed) {
    /** A shorter prefix would too often let a false piece spoil a run of true ones. */
    static final int MIN_BITS = 16;

    /** With this many extra bits, at most one prefix in 128 matches a false candidate. */
    private static final int SPARE_BITS = 7;

    /**
     * The prefix length that suits the number of pieces that the target will search. Those are the pieces of its stale
     * copy and, for a large object, those in its index.
     */
    int prefixBits(long staleBytes, boolean large) {
        if (wholeHashes) {
            return PieceHash.BITS;
        }
        long others = large ? indexed : 0;
        long pieces = Math.min(StalePieces.MAX_PIECES, staleBytes / chunker.expectedSize()) + others;
        int bits = Long.SIZE - Long.numberOfLeadingZeros(Math.max(1, pieces) - 1) + SPARE_BITS;
        return Math.min(Long.SIZE - 1, Math.max(others > 0 ? PieceIndex.KEY_BITS : MIN_BITS, bits));
    }
}
