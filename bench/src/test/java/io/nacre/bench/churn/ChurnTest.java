package io.nacre.bench.churn;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.bench.rig.Dataset;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.simulation.history.Action;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ChurnTest {
    private static final PoolSettings POOL = PoolSettings.DEFAULTS.with("pgs", "16");
    private static final Duration LENGTH = Duration.ofSeconds(10);

    private static ChurnReport.Run churn(Schedule.Rates rates) {
        return new Churn(SimFleet.start(1, 6, POOL), Schedule.draw(1, 6, LENGTH, rates), new Dataset(1, 100, 64), 1)
                .run(POOL.placement(), 20, Duration.ofMinutes(1));
    }

    @Test
    void joinsLeavesAndCrashesLoseNothing() {
        ChurnReport.Run run = churn(new Schedule.Rates(6, 6, 6));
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
        SimFleet fleet = SimFleet.start(1, 3, POOL);
        var data = new Dataset(1, 10, 64);
        var load = new Load(fleet, data, 1);
        load.fill();
        assertThat(load.countLost()).isZero();
        fleet.cluster().client().remove(Dataset.name(2)).awaitSuccess();
        fleet.cluster()
                .client()
                .submit(Dataset.name(5), new Action.Put(data.bytes(5, 0), "", null))
                .awaitSuccess();
        assertThat(load.countLost()).isEqualTo(2);
    }

    @Test
    void aScheduleRepeatsAndKeepsEnoughOsds() {
        var rates = new Schedule.Rates(12, 60, 60);
        Schedule schedule = Schedule.draw(3, 4, LENGTH, rates);
        assertThat(schedule).isEqualTo(Schedule.draw(3, 4, LENGTH, rates));
        assertThat(schedule.events()).hasSize(5).allMatch(event -> event.members() >= Schedule.COPIES);
    }
}
