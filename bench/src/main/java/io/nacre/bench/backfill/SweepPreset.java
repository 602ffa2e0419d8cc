package io.nacre.bench.backfill;

import io.nacre.bench.testbed.TreeHeight;
import java.util.List;
import java.util.stream.Stream;

/** What a sweep runs where no flag says otherwise. */
enum SweepPreset {
    QUICK,
    GRID;

    ParameterGrid axes() {
        return switch (this) {
            case QUICK ->
                new ParameterGrid(
                        List.of(30_000),
                        List.of(1),
                        heights("0 10 auto 20"),
                        shares("0.1 1 20"),
                        List.of(TrialConditions.Changes.UNIFORM),
                        List.of(TrialConditions.Cache.WARM),
                        3);
            case GRID ->
                new ParameterGrid(
                        List.of(5000, 100_000, 1_000_000),
                        List.of(1, 8, 64),
                        heights("0 10 11 12 13 14 auto 15 16 17 18 19 20"),
                        shares("0.1 1 5 10 20"),
                        List.of(TrialConditions.Changes.values()),
                        List.of(TrialConditions.Cache.values()),
                        3);
        };
    }

    /** In each timed batch of writes. */
    int writes() {
        return this == QUICK ? 5000 : 50_000;
    }

    private static List<TreeHeight> heights(String words) {
        return Stream.of(words.split(" ", -1))
                .map(new TreeHeight.Converter()::convert)
                .toList();
    }

    private static List<StaleAmount> shares(String words) {
        return Stream.of(words.split(" ", -1))
                .map(new StaleAmount.Converter()::convert)
                .toList();
    }
}
