package io.nacre.osd.delta;

import io.nacre.osd.store.ObjectName;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a challenge: consecutive pieces of one object.
 *
 * <pre>
 * | large: flag | if so, chunk size, offset, span: numbers | bits - 16, pieces: numbers | prefixes |
 * </pre>
 *
 * @param extent null for a whole small object
 */
record ChallengeEntry(ObjectName name, @Nullable Extent extent, int bits, List<PieceHash> prefixes) {
    /**
     * {@code offset} is where the pieces start in a large object. {@code span} is the length of the run of missing
     * chunks that they belong to.
     */
    record Extent(int chunkSize, long offset, long span) {}

    void write(BitWriter out) {
        out.flag(extent != null);
        if (extent != null) {
            out.number(extent.chunkSize);
            out.number(extent.offset);
            out.number(extent.span);
        }
        out.number(bits - ChallengeTerms.MIN_BITS);
        out.number(prefixes.size());
        prefixes.forEach(prefix -> prefix.writePrefix(out, bits));
    }

    static ChallengeEntry read(ObjectName name, BitReader in) {
        Extent extent = in.flag() ? new Extent(in.count(), in.number(), in.number()) : null;
        int bits = in.count() + ChallengeTerms.MIN_BITS;
        List<PieceHash> prefixes = new ArrayList<>();
        for (int left = in.count(); left > 0; left--) {
            prefixes.add(PieceHash.readPrefix(in, bits));
        }
        return new ChallengeEntry(name, extent, bits, prefixes);
    }
}
