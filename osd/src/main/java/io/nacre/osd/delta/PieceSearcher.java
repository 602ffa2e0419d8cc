package io.nacre.osd.delta;

import io.nacre.merkle.Chunker;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectReader;
import io.nacre.storage.PieceIndex;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the pieces of a challenge's entry on the target. It looks for each piece right after the last one found, then
 * in the stale copy, and then in the piece index. Every candidate is read and hashed, so a wrong index does no harm.
 */
final class PieceSearcher {
    private static final int MAX_READS_PER_PIECE = 4;
    private static final int LOOKUP_BYTES = 512;

    /**
     * Bounds the work of a search. Each jump to another place reads a whole chunk, so shuffled data could otherwise
     * cost thousands of times its size.
     */
    private static final int MAX_COST_PER_BYTE = 32;

    private final ObjectReader reader;
    private final IndexedPieces indexed;
    private final PieceHasher hasher;
    private @Nullable StalePieces stale;
    private @Nullable PieceReader other;
    private int otherPool;
    private PieceReader.@Nullable Piece last;

    PieceSearcher(ObjectReader reader, IndexedPieces indexed, PieceHasher hasher) {
        this.reader = reader;
        this.indexed = indexed;
        this.hasher = hasher;
    }

    /**
     * Searches until the hasher has spent {@code limit}, and returns whether the entry is done.
     *
     * @param waitForIndex whether to wait for an index that is opening
     */
    boolean search(CandidateSet candidates, Chunker chunker, long limit, boolean waitForIndex) {
        ChallengeEntry entry = candidates.entry;
        if (candidates.searched == 0 && !coverStaleCopy(entry, chunker, limit)) {
            return false;
        }
        ChallengeEntry.Extent extent = entry.extent();
        long bytes = (long) entry.prefixes().size() * chunker.expectedSize();
        long chunk = extent != null ? extent.chunkSize() : stale != null ? stale.source.meta.chunkSize() : 0;
        long affordable = MAX_COST_PER_BYTE * Math.max(bytes, chunk);
        for (; candidates.searched < entry.prefixes().size(); candidates.searched++) {
            long before = hasher.spent();
            if (candidates.cost > affordable) {
                last = null; // The rest has no candidates, and is sent.
            } else if (before >= limit || !find(candidates, chunker, waitForIndex)) {
                return false;
            }
            candidates.cost += hasher.spent() - before;
        }
        return true;
    }

    private boolean coverStaleCopy(ChallengeEntry entry, Chunker chunker, long limit) {
        hasher.spend(LOOKUP_BYTES);
        ObjectMeta meta = reader.meta(entry.name());
        if (meta == null) {
            stale = null;
            return true;
        }
        if (stale == null
                || !stale.source.name.equals(entry.name())
                || !stale.source.meta.version().equals(meta.version())
                || stale.chunker.expectedSize() != chunker.expectedSize()) {
            stale = new StalePieces(new PieceReader(reader, entry.name(), meta), chunker);
        }
        ChallengeEntry.Extent extent = entry.extent();
        return extent == null
                ? stale.cover(0, (long) entry.prefixes().size() * chunker.expectedSize(), hasher, limit)
                : stale.cover(extent.offset(), extent.span(), hasher, limit);
    }

    /** Returns false if it waits for the index. */
    private boolean find(CandidateSet candidates, Chunker chunker, boolean waitForIndex) {
        int bits = candidates.entry.bits();
        PieceHash prefix = candidates.entry.prefixes().get(candidates.searched);
        PieceReader.Piece next = last == null ? null : last.source().at(last.end(), chunker, hasher);
        if (next != null && next.hash().prefix(bits).equals(prefix)) {
            candidates.add(next, true);
            last = next;
            return true;
        }
        last = null;
        hasher.spend(LOOKUP_BYTES);
        List<PieceReader.@Nullable Piece> read = new ArrayList<>();
        StalePieces own = stale;
        if (own != null) {
            own.find(prefix.high(), bits).stream()
                    .limit(MAX_READS_PER_PIECE)
                    .forEach(offset -> read.add(own.source.at(offset, chunker, hasher)));
        }
        if (read.isEmpty() && candidates.entry.extent() != null && indexed.size() > 0) {
            if (indexed.open() == PieceIndex.State.OPENING && waitForIndex) {
                return false;
            }
            readIndexed(prefix, bits, chunker, read);
        }
        List<PieceHash> distinct = new ArrayList<>();
        for (PieceReader.Piece piece : read) {
            if (piece != null && piece.hash().prefix(bits).equals(prefix) && !distinct.contains(piece.hash())) {
                distinct.add(piece.hash());
                candidates.add(piece, false);
                last = distinct.size() == 1 ? piece : null;
            }
        }
        return true;
    }

    private void readIndexed(PieceHash prefix, int bits, Chunker chunker, List<PieceReader.@Nullable Piece> read) {
        Set<Long> confirmed = new HashSet<>();
        for (PieceIndex.Place place : indexed.find(prefix.high(), bits)) {
            if (read.size() < MAX_READS_PER_PIECE && !confirmed.contains(place.hash())) {
                if (other == null
                        || other.name.hash() != place.object()
                        || otherPool != place.pool()
                        || !other.isCurrent()) {
                    other = indexed.source(place, hasher);
                    otherPool = place.pool();
                }
                PieceReader.Piece piece = other == null ? null : other.at(place.offset(), chunker, hasher);
                if (piece != null && piece.hash().high() == place.hash()) {
                    confirmed.add(place.hash());
                }
                read.add(piece);
            }
        }
    }
}
