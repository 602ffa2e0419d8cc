package io.nacre.bench.backfill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.bench.report.Spread;
import io.nacre.bench.testbed.TargetOsd;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.bench.testbed.TreeHeight;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.protocol.monitor.RecoveryRecord.Method;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TrialResultTest {
    private static final TestbedSetup SETUP =
            new TestbedSetup(Path.of("unused"), 1, 1000, 1024, PoolSettings.DEFAULTS.with("pgs", "2"), List.of());
    private static final Trial TRIAL = new Trial(
            new TrialConditions(1000, 2, TrialConditions.Changes.UNIFORM, TrialConditions.Cache.WARM),
            TreeHeight.AUTO,
            stale("1"),
            0,
            TrialMethod.MERKLE,
            1);

    private static StaleAmount stale(String text) {
        return new StaleAmount.Converter().convert(text);
    }

    private static RecoveryRecord record(Method method, long pushed, long nanos) {
        return new RecoveryRecord(
                "bench", new PgId(1, 1, 0), 2, method, 500, 20, pushed, 0, 1, 1, 2, nanos, DeltaRecord.NONE);
    }

    private static TrialResult run(RecoveryRecord... records) {
        return TrialResult.verified(
                new BackfillExperiment.Load(SETUP, false, false, List.of(TRIAL)),
                TRIAL,
                new TrialResult.Outage(10, 7, 256, 250, 251, 48),
                new TargetOsd.RecoveryResult(List.of(records), 1),
                0);
    }

    @Test
    void countsAddUpOverPgsAndTheSlowestSetsTheTime() {
        TrialResult run = run(record(Method.MERKLE, 4, 500_000_000), record(Method.MERKLE, 6, 250_000_000));

        assertThat(run.objectsExamined()).isEqualTo(40);
        assertThat(run.seconds()).isEqualTo(0.5);
    }

    @Test
    void anotherRecoveryThanTheOneAskedForFails() {
        RecoveryRecord half = record(Method.MERKLE, 5, 1);

        assertThatThrownBy(() -> run(half)).hasMessageContaining("recoveries should be 2, not 1");
        assertThatThrownBy(() -> run(half, record(Method.LOG, 5, 1))).hasMessageContaining("merkle, not log");
        assertThatThrownBy(() -> run(half, record(Method.MERKLE, 6, 1))).hasMessageContaining("10, not 11");
    }

    @Test
    void onlyAShareOfZeroLeavesNothingStale() {
        assertThat(Stream.of("0", "0.001", ".25%", "100", "empty", "7objects")
                        .map(text -> stale(text).count(1000)))
                .containsExactly(0, 1, 3, 1000, 1000, 7);
    }

    @Test
    void theMedianOfAnEvenNumberOfRunsLiesBetweenTheMiddleTwo() {
        assertThat(Spread.of(List.of(9, 1, 2, 4), Integer::doubleValue)).isEqualTo(new Spread(3, 1, 9));
        assertThat(Spread.of(List.of(9, 1, 2), Integer::doubleValue)).isEqualTo(new Spread(2, 1, 9));
    }
}
