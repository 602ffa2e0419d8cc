package io.nacre.osd.delta;

import io.nacre.merkle.Chunker;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ObjectMeta;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Bytes that the primary has cut and hashed, and holds until it knows which of them the target lacks. */
public final class Segment {
    /** What became of a segment. */
    public interface Listener {
        /** If it was not rebuilt, its bytes must be sent whole. */
        void onSettled(boolean rebuilt);
    }

    final ChallengeEntry entry;
    final byte[] data;
    final List<PieceHash> hashes = new ArrayList<>();
    final Listener listener;

    /** The record of the small object that this segment holds, or null if it is part of a large one. */
    final @Nullable ObjectMeta meta;

    /** The chunks that end in it, without their data. */
    final List<Chunk> completed = new ArrayList<>();

    private final int[] bounds;

    /** Cuts all of the data, or if {@code more} follows, as much as can be cut without it. */
    Segment(
            ChallengeEntry entry,
            @Nullable ObjectMeta meta,
            byte[] data,
            boolean more,
            ChallengeTerms terms,
            PieceHasher hasher,
            Listener listener) {
        this.entry = entry;
        this.meta = meta;
        this.data = data;
        this.listener = listener;
        Chunker chunker = terms.chunker();
        bounds = new int[data.length / chunker.minSize() + 2];
        for (int from = 0; data.length - from >= (more ? chunker.maxSize() : 1); from = length()) {
            int to = chunker.cut(data, from, data.length);
            PieceHash hash = hasher.of(data, from, to);
            hashes.add(hash);
            entry.prefixes().add(hash.prefix(entry.bits()));
            bounds[hashes.size()] = to;
        }
    }

    int start(int piece) {
        return bounds[piece];
    }

    /** The bytes that were cut. */
    int length() {
        return bounds[hashes.size()];
    }
}
