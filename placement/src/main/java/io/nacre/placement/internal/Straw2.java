package io.nacre.placement.internal;

/**
 * Straw2: each OSD draws -log(hash) / weight, and the lowest wins, in proportion to its weight.
 *
 * <p>Buckets draw nothing: a bucket's straw is the best of its OSDs', which has the distribution of one drawn with their
 * total weight. So a change to one OSD alters no other straw, and moves data only to or from that OSD.
 */
public final class Straw2 implements LeafSelector.Source {
    private final long[] salts;
    private final long[] inverseWeights;

    public Straw2(RulePlan plan) {
        salts = plan.leaves().stream()
                .mapToLong(leaf -> PlacementHashes.combine(0, leaf.osd()))
                .toArray();
        inverseWeights = plan.leaves().stream()
                .mapToLong(leaf -> Long.MAX_VALUE / leaf.weight())
                .toArray();
    }

    @Override
    public LeafSelector draw(long seed) {
        long[] keys = new long[salts.length];
        for (int leaf = 0; leaf < keys.length; leaf++) {
            long length = PlacementHashes.negativeLog(PlacementHashes.mix(seed ^ salts[leaf]));
            keys[leaf] = Math.multiplyHigh(length << 24, inverseWeights[leaf]);
        }
        return new RankedSelector(keys);
    }
}
