package io.nacre.protocol.map;

import io.nacre.merkle.MerkleTree;

/** The height that {@code tree-height auto} aims at. */
public final class AutoHeight {
    /** With k objects a leaf and a share p stale, a backfill examines about (k + 1) p of the PG. */
    private static final int MAX_OBJECTS_PER_LEAF = 4;

    private AutoHeight() {}

    /** The height for this many objects. It is always even, so that resizes are rare: each one lists the PG. */
    public static int of(long objects) {
        long leaves = (objects + MAX_OBJECTS_PER_LEAF - 1) / MAX_OBJECTS_PER_LEAF;
        int least = Long.SIZE - Long.numberOfLeadingZeros(Math.max(0, leaves - 1));
        return Math.min(MerkleTree.MAX_HEIGHT, least + least % 2);
    }
}
