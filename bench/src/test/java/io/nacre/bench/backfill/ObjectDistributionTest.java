package io.nacre.bench.backfill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.nacre.bench.testbed.Dataset;
import io.nacre.bench.testbed.TreeHeight;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObjectDistributionTest {
    private static final int OBJECTS = 20_000;

    private final Dataset data = new Dataset(1, OBJECTS, 0);
    private final ObjectDistribution distribution = new ObjectDistribution(OBJECTS, 1, false);

    private static Trial trial(TrialConditions.Changes changes, String stale, TrialMethod trialMethod) {
        return new Trial(
                new TrialConditions(OBJECTS, 1, changes, TrialConditions.Cache.WARM),
                TreeHeight.AUTO,
                new StaleAmount.Converter().convert(stale),
                0,
                trialMethod,
                1);
    }

    private static long leaf(int index, int height) {
        return height == 0 ? 0 : Dataset.hash(index) >>> (Long.SIZE - height);
    }

    @ParameterizedTest
    @CsvSource({
        "UNIFORM,1,0",
        "UNIFORM,1,10",
        "UNIFORM,20,14",
        "SKEWED,5,0",
        "SKEWED,5,2",
        "SKEWED,5,10",
        "SKEWED,100,12"
    })
    void theoryAgreesWithACount(TrialConditions.Changes changes, String share, int height) {
        Trial trial = trial(changes, share, TrialMethod.MERKLE);
        int[] stale = distribution.stale(data, trial);
        Set<Long> dirty =
                IntStream.of(stale).mapToObj(index -> leaf(index, height)).collect(Collectors.toSet());
        BitSet all = new BitSet();
        all.set(0, OBJECTS);

        TrialResult.Outage outage = distribution.outage(trial, stale, all, List.of(height));

        assertThat(IntStream.of(stale).distinct().count())
                .isEqualTo(trial.stale().count(OBJECTS));
        assertThat(outage.predictedExamined())
                .isCloseTo(
                        all.stream()
                                .filter(index -> dirty.contains(leaf(index, height)))
                                .count(),
                        withinPercentage(5));
        assertThat(outage.predictedOccupied()).isCloseTo(outage.leavesOccupied(), withinPercentage(2));
    }

    @Test
    void skewPutsNineInTenIntoAnEighthOfTheSpace() {
        int[] stale = distribution.stale(data, trial(TrialConditions.Changes.SKEWED, "1", TrialMethod.MERKLE));

        assertThat(IntStream.of(stale).filter(index -> leaf(index, 3) == 0).count())
                .isEqualTo(180);
    }

    @Test
    void theFloorMeetsTheSameObjectsInKeyOrder() {
        int[] floor = distribution.stale(data, trial(TrialConditions.Changes.UNIFORM, "1", TrialMethod.FLOOR));

        assertThat(floor)
                .containsExactlyInAnyOrder(
                        distribution.stale(data, trial(TrialConditions.Changes.UNIFORM, "1", TrialMethod.MERKLE)));
        assertThat(IntStream.of(floor).mapToLong(index -> leaf(index, 40)).toArray())
                .isSorted();
    }

    @Test
    void thinningTakesNineTenthsOfTheLastPgAndNothingThereGoesStale() {
        ObjectDistribution thinned = new ObjectDistribution(OBJECTS, 2, true);

        assertThat(thinned.doomed().boxed().toList()).hasSizeBetween(8800, 9200).allMatch(index -> leaf(index, 1) == 1);
        assertThat(IntStream.of(thinned.stale(
                                data, trial(TrialConditions.Changes.UNIFORM, "100objects", TrialMethod.MERKLE)))
                        .boxed()
                        .toList())
                .hasSize(100)
                .allMatch(index -> leaf(index, 1) == 0);
    }
}
