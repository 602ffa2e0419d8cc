package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import org.jspecify.annotations.Nullable;

/** The hashes from {@code first} to {@code last}, both included and unsigned. */
public record HashRange(long first, long last) {
    public static HashRange of(PgId pg) {
        return new HashRange(pg.firstHash(), pg.lastHash());
    }

    /** The hashes under a run of nodes at one level of the PG's tree. */
    public static HashRange ofNodes(PgId pg, int level, int firstNode, int lastNode) {
        int depth = pg.bits() + level;
        long width = -1L >>> depth;
        return new HashRange(pg.firstHash() + firstNode * (width + 1), pg.firstHash() + lastNode * (width + 1) + width);
    }

    public boolean contains(long hash) {
        return Long.compareUnsigned(hash, first) >= 0 && Long.compareUnsigned(hash, last) <= 0;
    }

    public boolean overlaps(HashRange other) {
        return contains(other.first) || other.contains(first);
    }

    /** The smallest range that holds both. */
    public HashRange span(HashRange other) {
        return new HashRange(
                Long.compareUnsigned(first, other.first) < 0 ? first : other.first,
                Long.compareUnsigned(last, other.last) > 0 ? last : other.last);
    }

    /** What is left of this range after the hash, or null if nothing is. */
    public @Nullable HashRange after(long hash) {
        return hash == last ? null : new HashRange(hash + 1, last);
    }

    /** The share of the PG that this range covers. */
    public double shareOf(PgId pg) {
        return Math.scalb((double) ((last - first) >>> 1), pg.bits() - (Long.SIZE - 1));
    }

    @Override
    public String toString() {
        return "%016x-%016x".formatted(first, last);
    }
}
