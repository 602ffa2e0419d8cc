package io.nacre.merkle;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/**
 * A run of adjacent leaves.
 *
 * @param first the index of the first leaf
 * @param last the index of the last leaf, inclusive
 */
public record LeafRange(int first, int last) {
    /** Checks that the range is not empty and lies within the highest tree. */
    public LeafRange {
        if (first < 0 || last < first || last >= 1 << MerkleTree.MAX_HEIGHT) {
            throw new IllegalArgumentException("leaves %d to %d are no range: need 0 <= first <= last < 2^%d"
                    .formatted(first, last, MerkleTree.MAX_HEIGHT));
        }
    }

    /**
     * The fewest ranges that cover exactly these leaves, in order.
     *
     * @throws IllegalArgumentException unless the indexes strictly ascend
     */
    public static List<LeafRange> merge(int[] ascendingIndexes) {
        requireAscending(ascendingIndexes);
        List<LeafRange> ranges = new ArrayList<>();
        int start = 0;
        for (int end = 1; end <= ascendingIndexes.length; end++) {
            if (end == ascendingIndexes.length || ascendingIndexes[end] != ascendingIndexes[end - 1] + 1) {
                ranges.add(new LeafRange(ascendingIndexes[start], ascendingIndexes[end - 1]));
                start = end;
            }
        }
        return Collections.unmodifiableList(ranges);
    }

    /** The number of leaves. */
    public int size() {
        return last - first + 1;
    }

    /** Whether the leaf is one of these. */
    public boolean contains(int leaf) {
        return first <= leaf && leaf <= last;
    }

    /** The lowest position that falls in this range, in a tree of the given height. */
    public long firstPosition(int height) {
        requireWithin(height);
        return height == 0 ? 0 : (long) first << (Long.SIZE - height);
    }

    /** The highest position (unsigned, inclusive) that falls in this range, in a tree of the given height. */
    public long lastPosition(int height) {
        requireWithin(height);
        return ((long) last << (Long.SIZE - height)) | (-1L >>> height);
    }

    private void requireWithin(int height) {
        Objects.checkIndex(last, 1 << MerkleTree.checkHeight(height));
    }

    static void requireAscending(int[] indexes) {
        for (int i = 1; i < indexes.length; i++) {
            if (indexes[i] <= indexes[i - 1]) {
                throw new IllegalArgumentException(
                        "indexes must ascend, but %d follows %d".formatted(indexes[i], indexes[i - 1]));
            }
        }
    }
}
