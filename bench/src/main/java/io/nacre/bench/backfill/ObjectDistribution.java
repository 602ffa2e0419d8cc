package io.nacre.bench.backfill;

import io.nacre.bench.testbed.Dataset;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** A pool's objects by their place in the hash space: which go stale, and how they fall into leaves. */
final class ObjectDistribution {
    /** Skewed changes put {@link #HOT_SHARE} of the stale objects into this first part of the hash space, while it has room. */
    static final double HOT_SPACE = 1.0 / 8;

    private static final int HOT_BITS = 3;
    private static final double HOT_SHARE = 0.9;
    private static final int KEPT_ONE_IN = 10;

    private final long[] hashes;
    private final int pgBits;
    private final boolean thinned;

    /** If {@code thinned}, the last PG loses nine in ten of its objects, and none of the rest goes stale. */
    ObjectDistribution(int objects, int pgs, boolean thinned) {
        this.hashes = IntStream.range(0, objects).mapToLong(Dataset::hash).toArray();
        this.pgBits = Integer.numberOfTrailingZeros(pgs);
        this.thinned = thinned;
    }

    /** The objects that thinning deletes. */
    IntStream doomed() {
        return IntStream.range(0, hashes.length).filter(index -> isNeighbour(index) && index % KEPT_ONE_IN != 0);
    }

    /** How many objects can go stale. */
    int candidates() {
        return (int) IntStream.range(0, hashes.length)
                .filter(index -> !isNeighbour(index))
                .count();
    }

    /** The objects to overwrite, in the order in which to write them. */
    int[] stale(Dataset data, Trial trial) {
        int count = trial.stale().count(hashes.length);
        int[] shuffled = IntStream.of(data.sample(hashes.length, trial.repeat()))
                .filter(index -> !isNeighbour(index))
                .toArray();
        int[] chosen = trial.conditions().changes() == TrialConditions.Changes.SKEWED
                ? skewed(shuffled, count)
                : Arrays.copyOf(shuffled, count);
        if (trial.trialMethod() != TrialMethod.FLOOR) {
            return chosen;
        }
        return IntStream.of(chosen)
                .boxed()
                .sorted((a, b) -> Long.compareUnsigned(hashes[a], hashes[b]))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    private int[] skewed(int[] shuffled, int count) {
        int hotObjects = hot(shuffled);
        long hot =
                Math.max(Math.min(hotObjects, Math.round(HOT_SHARE * count)), count - (shuffled.length - hotObjects));
        BitSet chosen = new BitSet();
        IntStream.of(shuffled).filter(this::isHot).limit(hot).forEach(chosen::set);
        IntStream.of(shuffled).filter(index -> !isHot(index)).limit(count - hot).forEach(chosen::set);
        return IntStream.of(shuffled).filter(chosen::get).toArray();
    }

    /** Counts the leaves, given the objects that exist and each PG's height, and sets theory beside them. */
    TrialResult.Outage outage(Trial trial, int[] stale, BitSet present, List<Integer> heights) {
        double leaves = heights.stream().mapToDouble(height -> 1 << height).sum();
        int objects = present.cardinality();
        // Nothing goes stale in a thinned PG, so theory takes it apart.
        double spareLeaves = thinned ? 1 << heights.get(heights.size() - 1) : 0;
        int searched = candidates();
        double occupied = ExpectedCosts.occupiedLeaves(searched, leaves - spareLeaves)
                + (thinned ? ExpectedCosts.occupiedLeaves(objects - searched, spareLeaves) : 0);
        double examined = switch (trial.trialMethod()) {
            case FULL -> objects;
            case LOG, FLOOR -> stale.length;
            case MERKLE ->
                trial.conditions().changes() == TrialConditions.Changes.SKEWED
                        ? ExpectedCosts.examined(searched, leaves - spareLeaves, stale.length, hot(stale))
                        : ExpectedCosts.examined(searched, leaves - spareLeaves, stale.length);
        };
        return new TrialResult.Outage(
                stale.length,
                Collections.max(heights),
                Math.round(leaves),
                occupiedLeaves(present, heights),
                Math.round(occupied),
                Math.round(examined));
    }

    private int hot(int[] indexes) {
        return (int) IntStream.of(indexes).filter(this::isHot).count();
    }

    private long occupiedLeaves(BitSet objects, List<Integer> heights) {
        List<BitSet> occupied = heights.stream().map(height -> new BitSet()).toList();
        objects.stream().forEach(index -> {
            int pg = prefix(hashes[index], pgBits);
            occupied.get(pg).set(prefix(hashes[index] << pgBits, heights.get(pg)));
        });
        return occupied.stream().mapToLong(BitSet::cardinality).sum();
    }

    private boolean isHot(int index) {
        return prefix(hashes[index], HOT_BITS) == 0;
    }

    private boolean isNeighbour(int index) {
        return thinned && prefix(hashes[index], pgBits) == (1 << pgBits) - 1;
    }

    private static int prefix(long hash, int bits) {
        return bits == 0 ? 0 : (int) (hash >>> (Long.SIZE - bits));
    }
}
