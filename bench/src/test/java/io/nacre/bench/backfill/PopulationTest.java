package io.nacre.bench.backfill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.nacre.bench.rig.Dataset;
import io.nacre.bench.rig.Height;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PopulationTest {
    private static final int OBJECTS = 20_000;

    private final Dataset data = new Dataset(1, OBJECTS, 0);
    private final Population population = new Population(OBJECTS, 1, false);

    private static Trial trial(Scene.Changes changes, String stale, Way way) {
        return new Trial(
                new Scene(OBJECTS, 1, changes, Scene.Cache.WARM),
                Height.AUTO,
                new Stale.Converter().convert(stale),
                0,
                way,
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
    void theoryAgreesWithACount(Scene.Changes changes, String share, int height) {
        Trial trial = trial(changes, share, Way.MERKLE);
        int[] stale = population.stale(data, trial);
        Set<Long> dirty =
                IntStream.of(stale).mapToObj(index -> leaf(index, height)).collect(Collectors.toSet());
        BitSet all = new BitSet();
        all.set(0, OBJECTS);

        Run.Outage outage = population.outage(trial, stale, all, List.of(height));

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
        int[] stale = population.stale(data, trial(Scene.Changes.SKEWED, "1", Way.MERKLE));

        assertThat(IntStream.of(stale).filter(index -> leaf(index, 3) == 0).count())
                .isEqualTo(180);
    }

    @Test
    void theFloorMeetsTheSameObjectsInKeyOrder() {
        int[] floor = population.stale(data, trial(Scene.Changes.UNIFORM, "1", Way.FLOOR));

        assertThat(floor)
                .containsExactlyInAnyOrder(population.stale(data, trial(Scene.Changes.UNIFORM, "1", Way.MERKLE)));
        assertThat(IntStream.of(floor).mapToLong(index -> leaf(index, 40)).toArray())
                .isSorted();
    }

    @Test
    void thinningTakesNineTenthsOfTheLastPgAndNothingThereGoesStale() {
        Population thinned = new Population(OBJECTS, 2, true);

        assertThat(thinned.doomed().boxed().toList()).hasSizeBetween(8800, 9200).allMatch(index -> leaf(index, 1) == 1);
        assertThat(IntStream.of(thinned.stale(data, trial(Scene.Changes.UNIFORM, "100objects", Way.MERKLE)))
                        .boxed()
                        .toList())
                .hasSize(100)
                .allMatch(index -> leaf(index, 1) == 0);
    }
}
