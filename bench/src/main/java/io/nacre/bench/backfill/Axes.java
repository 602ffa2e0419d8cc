package io.nacre.bench.backfill;

import io.nacre.bench.rig.Height;
import java.util.List;

/** The lists whose every combination an experiment runs, without repetitions. */
record Axes(
        List<Integer> objects,
        List<Integer> pgs,
        List<Height> heights,
        List<Stale> shares,
        List<Scene.Changes> changes,
        List<Scene.Cache> caches,
        int repeats) {
    Axes {
        objects = objects.stream().distinct().toList();
        pgs = pgs.stream().distinct().toList();
        heights = heights.stream().distinct().toList();
        shares = shares.stream().distinct().toList();
        changes = changes.stream().distinct().toList();
        caches = caches.stream().distinct().toList();
    }

    /** The one height at which the methods that search no tree run. */
    Height reference() {
        return heights.contains(Height.AUTO) ? Height.AUTO : heights.get(heights.size() / 2);
    }

    double cases() {
        return (double) objects.size() * pgs.size() * heights.size() * shares.size() * changes.size() * caches.size();
    }

    List<Scene> scenes(int objectCount, int pgCount) {
        return changes.stream()
                .flatMap(change -> caches.stream().map(cache -> new Scene(objectCount, pgCount, change, cache)))
                .toList();
    }
}
