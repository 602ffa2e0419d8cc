package io.nacre.placement.internal;

import java.util.Arrays;
import java.util.function.IntToLongFunction;

/** Selects the leaf with the lowest key, whichever replica is asked for. */
final class RankedSelector implements LeafSelector {
    static final long BARRED = Long.MAX_VALUE;

    private final long[] keys;

    /** Takes the array over: one key for each leaf. */
    RankedSelector(long[] keys) {
        this.keys = keys;
    }

    /** Lets the wished-for leaves win, in order, and ranks the others by keys of zero or more. */
    static RankedSelector preferring(int[] wishes, int leafCount, IntToLongFunction others) {
        long[] keys = new long[leafCount];
        Arrays.setAll(keys, others);
        for (int i = 0; i < wishes.length; i++) {
            keys[wishes[i]] = (long) i - wishes.length;
        }
        return new RankedSelector(keys);
    }

    @Override
    public int pick(int from, int to, int replica) {
        int winner = NONE;
        long best = BARRED;
        for (int leaf = from; leaf < to; leaf++) {
            if (keys[leaf] < best) {
                best = keys[leaf];
                winner = leaf;
            }
        }
        return winner;
    }

    @Override
    public void bar(int from, int to) {
        Arrays.fill(keys, from, to, BARRED);
    }
}
