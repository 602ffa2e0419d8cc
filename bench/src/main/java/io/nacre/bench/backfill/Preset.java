package io.nacre.bench.backfill;

import io.nacre.bench.rig.Height;
import java.util.List;
import java.util.stream.Stream;

/** What a sweep runs where no flag says otherwise. */
enum Preset {
    QUICK,
    GRID;

    Axes axes() {
        return switch (this) {
            case QUICK ->
                new Axes(
                        List.of(30_000),
                        List.of(1),
                        heights("0 10 auto 20"),
                        shares("0.1 1 20"),
                        List.of(Scene.Changes.UNIFORM),
                        List.of(Scene.Cache.WARM),
                        3);
            case GRID ->
                new Axes(
                        List.of(5000, 100_000, 1_000_000),
                        List.of(1, 8, 64),
                        heights("0 10 11 12 13 14 auto 15 16 17 18 19 20"),
                        shares("0.1 1 5 10 20"),
                        List.of(Scene.Changes.values()),
                        List.of(Scene.Cache.values()),
                        3);
        };
    }

    /** In each timed batch of writes. */
    int writes() {
        return this == QUICK ? 5000 : 50_000;
    }

    private static List<Height> heights(String words) {
        return Stream.of(words.split(" ", -1))
                .map(new Height.Converter()::convert)
                .toList();
    }

    private static List<Stale> shares(String words) {
        return Stream.of(words.split(" ", -1))
                .map(new Stale.Converter()::convert)
                .toList();
    }
}
