package io.nacre.bench.backfill;

import io.nacre.bench.testbed.TreeHeight;
import java.util.List;

/** The lists whose every combination an experiment runs, without repetitions. */
record ParameterGrid(
        List<Integer> objects,
        List<Integer> pgs,
        List<TreeHeight> heights,
        List<StaleAmount> shares,
        List<TrialConditions.Changes> changes,
        List<TrialConditions.Cache> caches,
        int repeats) {
    ParameterGrid {
        objects = objects.stream().distinct().toList();
        pgs = pgs.stream().distinct().toList();
        heights = heights.stream().distinct().toList();
        shares = shares.stream().distinct().toList();
        changes = changes.stream().distinct().toList();
        caches = caches.stream().distinct().toList();
    }

    /** The one height at which the methods that search no tree run. */
    TreeHeight reference() {
        return heights.contains(TreeHeight.AUTO) ? TreeHeight.AUTO : heights.get(heights.size() / 2);
    }

    double cases() {
        return (double) objects.size() * pgs.size() * heights.size() * shares.size() * changes.size() * caches.size();
    }

    List<TrialConditions> allConditions(int objectCount, int pgCount) {
        return changes.stream()
                .flatMap(change ->
                        caches.stream().map(cache -> new TrialConditions(objectCount, pgCount, change, cache)))
                .toList();
    }
}
