package io.nacre.placement.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Which leaves hold each PG of a pool, and how full that makes each. */
final class Assignment {
    private final RulePlan plan;
    private final int[][] rows;
    private final long[] weights;
    private final List<List<Integer>> pgsOfLeaf = new ArrayList<>();

    Assignment(RulePlan plan, int pgCount) {
        this.plan = plan;
        rows = new int[pgCount][0];
        weights = plan.leaves().stream().mapToLong(RulePlan.Leaf::weight).toArray();
        plan.leaves().forEach(leaf -> pgsOfLeaf.add(new ArrayList<>()));
    }

    int[] row(int pg) {
        return rows[pg];
    }

    List<Integer> pgs(int leaf) {
        return pgsOfLeaf.get(leaf);
    }

    int count(int leaf) {
        return pgs(leaf).size();
    }

    void set(int pg, int[] row) {
        for (int leaf : rows[pg]) {
            if (!RulePlan.contains(row, leaf)) {
                pgs(leaf).remove(Integer.valueOf(pg));
            }
        }
        for (int leaf : row) {
            if (!RulePlan.contains(rows[pg], leaf)) {
                pgs(leaf).add(pg);
            }
        }
        rows[pg] = row;
    }

    /** What one more replica on a leaf adds to the sum of count^2 / weight, which is least when counts follow weights. */
    long costOfAdding(int leaf) {
        return cost(leaf, 2L * count(leaf) + 1);
    }

    long gainOfRemoving(int leaf) {
        return cost(leaf, 2L * count(leaf) - 1);
    }

    /** Each leaf's share of its take's replicas, rounded up to the next whole number. */
    int[] quotas() {
        int[] quotas = new int[weights.length];
        for (RulePlan.Take take : plan.takes()) {
            int from = take.range().from();
            int to = take.range().to();
            long total = Arrays.stream(weights, from, to).sum();
            long replicas = IntStream.range(from, to).mapToLong(this::count).sum();
            for (int leaf = from; leaf < to; leaf++) {
                quotas[leaf] = (int) RulePlanner.scale(weights[leaf], replicas, total) + 1;
            }
        }
        return quotas;
    }

    private long cost(int leaf, long halves) {
        return (halves << 43) / weights[leaf];
    }
}
