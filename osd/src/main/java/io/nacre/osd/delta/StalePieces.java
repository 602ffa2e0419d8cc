package io.nacre.osd.delta;

import io.nacre.merkle.Chunker;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;

/**
 * The pieces of the stale object that is being replaced, which is cut when a challenge names it. For a huge object,
 * this holds only a window that moves along with the challenges. It lives in memory, so it works whatever state the
 * piece index is in.
 */
final class StalePieces {
    /** Each piece takes 20 bytes of memory. */
    static final int MAX_PIECES = 1 << 18;

    private static final int MAX_CHAIN = 64;
    private static final long MIN_REACH = 256 << 10;

    final PieceReader source;
    final Chunker chunker;

    // A ring of the latest pieces, numbered from 1, each chained to the one before it in its bucket.
    private final long[] hashes;
    private final long[] offsets;
    private final int[] earlier;
    private final int[] heads;
    private int count;
    private long position;

    StalePieces(PieceReader source, Chunker chunker) {
        this.source = source;
        this.chunker = chunker;
        long most = source.meta.size() / chunker.minSize() + 1;
        int capacity = (int) Math.min(MAX_PIECES, 2 * Long.highestOneBit(most));
        hashes = new long[capacity];
        offsets = new long[capacity];
        earlier = new int[capacity];
        heads = new int[Math.min(capacity, 1 << ChallengeTerms.MIN_BITS)];
    }

    /**
     * Goes on cutting until the hasher has spent {@code limit}, and returns whether the area around the offset is
     * covered. That area is twice {@code span} on each side, or as much as the ring holds.
     */
    boolean cover(long offset, long span, PieceHasher hasher, long limit) {
        long reach = Math.min(Math.max(MIN_REACH, 2 * span), (long) MAX_PIECES / 2 * chunker.expectedSize());
        long end = Math.min(source.meta.size(), offset + reach);
        position = Math.max(position, offset - reach);
        while (position < end && hasher.spent() < limit) {
            PieceReader.Piece piece = source.at(position, chunker, hasher);
            if (piece == null) {
                position = source.isCurrent() ? position + source.meta.chunkSize() : source.meta.size();
            } else {
                add(piece.hash().high(), position);
                position = piece.end();
            }
        }
        return position >= end;
    }

    /** Where pieces with this prefix start: one offset for each hash. */
    Collection<Long> find(long prefix, int bits) {
        Map<Long, Long> found = new TreeMap<>();
        int number = heads[bucket(prefix)];
        for (int steps = 0; steps < MAX_CHAIN && isHeld(number); steps++, number = earlier[slot(number)]) {
            if (Long.numberOfLeadingZeros(hashes[slot(number)] ^ prefix) >= Math.min(bits, Long.SIZE)) {
                found.put(hashes[slot(number)], offsets[slot(number)]);
            }
        }
        return found.values();
    }

    private void add(long hash, long offset) {
        int head = heads[bucket(hash)];
        // Of a repeated piece the first is kept, since the longest run starts there.
        if (!isHeld(head) || hashes[slot(head)] != hash) {
            heads[bucket(hash)] = ++count;
            hashes[slot(count)] = hash;
            offsets[slot(count)] = offset;
            earlier[slot(count)] = head;
        }
    }

    private boolean isHeld(int number) {
        return number > 0 && number > count - hashes.length;
    }

    private int slot(int number) {
        return number & (hashes.length - 1);
    }

    private int bucket(long hash) {
        return (int) (hash >>> (Long.SIZE - ChallengeTerms.MIN_BITS)) & (heads.length - 1);
    }
}
