package io.nacre.placement.internal;

import java.util.Arrays;

/** A lottery that the lowest key wins, whichever replica is asked for. */
final class Ranking implements Lottery {
    static final long BARRED = Long.MAX_VALUE;

    private final long[] keys;

    /** Takes the array over: one key for each leaf. */
    Ranking(long[] keys) {
        this.keys = keys;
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
