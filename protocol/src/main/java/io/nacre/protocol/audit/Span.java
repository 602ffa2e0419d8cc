package io.nacre.protocol.audit;

import io.nacre.protocol.map.PgId;

/** The object hashes from {@code first} to {@code last}, both included and unsigned. */
public record Span(long first, long last) {
    /** The hashes under one node of a PG's tree. */
    public static Span ofBucket(PgId pg, int level, int bucket) {
        long width = -1L >>> (pg.bits() + level);
        long first = pg.firstHash() + bucket * (width + 1);
        return new Span(first, first + width);
    }

    public boolean contains(long hash) {
        return Long.compareUnsigned(hash, first) >= 0 && Long.compareUnsigned(hash, last) <= 0;
    }
}
