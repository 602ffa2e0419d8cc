package io.nacre.bench.churn;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.bench.testbed.Dataset;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.simulation.history.Action;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ChurnRunnerTest {
    private static final PoolSettings POOL = PoolSettings.DEFAULTS.with("pgs", "16");
    private static final Duration LENGTH = Duration.ofSeconds(10);

    private static ChurnReport.Run churn(ChurnSchedule.Rates rates) {
        return new ChurnRunner(
                        SimChurnCluster.start(1, 6, POOL),
                        ChurnSchedule.draw(1, 6, LENGTH, rates),
                        new Dataset(1, 100, 64),
                        1)
                .run(POOL.placement(), 20, Duration.ofMinutes(1));
    }

    @Test
    void joinsLeavesAndCrashesLoseNothing() {
        ChurnReport.Run run = churn(new ChurnSchedule.Rates(6, 6, 6));
        assertThat(run.settled()).isTrue();
        assertThat(run.objectsLost()).isZero();
        assertThat(run.requests().succeeded()).isGreaterThan(190);
        assertThat(run.objectsPerOsd().mean()).isEqualTo(100 * 3 / 5.0);
        assertThat(run.objectsMoved())
                .isBetween(run.minimumMoved() / 2, run.minimumMoved() * 4)
                .isPositive();
    }

    @Test
    void aMissingAndAStaleObjectCountAsLost() {
        SimChurnCluster cluster = SimChurnCluster.start(1, 3, POOL);
        var data = new Dataset(1, 10, 64);
        var load = new ChurnLoad(cluster, data, 1);
        load.fill();
        assertThat(load.countLost()).isZero();
        cluster.cluster().client().remove(Dataset.name(2)).awaitSuccess();
        cluster.cluster()
                .client()
                .submit(Dataset.name(5), new Action.Put(data.bytes(5, 0), "", null))
                .awaitSuccess();
        assertThat(load.countLost()).isEqualTo(2);
    }

    @Test
    void aScheduleRepeatsAndKeepsEnoughOsds() {
        var rates = new ChurnSchedule.Rates(12, 60, 60);
        ChurnSchedule schedule = ChurnSchedule.draw(3, 4, LENGTH, rates);
        assertThat(schedule).isEqualTo(ChurnSchedule.draw(3, 4, LENGTH, rates));
        assertThat(schedule.events()).hasSize(5).allMatch(event -> event.members() >= ChurnSchedule.COPIES);
    }
}
