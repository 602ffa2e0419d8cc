package io.nacre.bench.backfill;

/** What to expect if names hash at random. */
final class ExpectedCosts {
    /** Each leaf, and on average one node above it, is a long. */
    static final int TREE_BYTES_PER_LEAF = 2 * Long.BYTES;

    private ExpectedCosts() {}

    static double occupiedLeaves(double objects, double leaves) {
        return leaves * (1 - Math.pow(1 - 1 / leaves, objects));
    }

    /** A Merkle backfill lists the stale objects, and every other that shares a leaf with one. */
    static double examined(double objects, double leaves, double stale) {
        return stale + (objects - stale) * (1 - Math.pow(1 - 1 / leaves, stale));
    }

    /** The same when {@code hot} of the stale objects lie in the hot part of the hash space. */
    static double examined(double objects, double leaves, double stale, double hot) {
        // With few leaves, the first one reaches beyond the hot part.
        double part = Math.max(ObjectDistribution.HOT_SPACE, 1 / leaves);
        double inside =
                hot + (stale - hot) * (part - ObjectDistribution.HOT_SPACE) / (1 - ObjectDistribution.HOT_SPACE);
        double first = examined(objects * part, leaves * part, inside);
        return leaves == 1 ? first : first + examined(objects * (1 - part), leaves * (1 - part), stale - inside);
    }
}
