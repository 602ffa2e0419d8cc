package io.nacre.bench.pace;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.bench.testbed.Machine;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/** The arithmetic of {@code bench pace}. A real run watches a backfill for many seconds. */
class PaceTest {
    /** Each poll takes half a second, and the backfill moves during the first {@code movingPolls}. */
    private static double secondsUntilStill(int movingPolls) throws InterruptedException {
        AtomicLong polls = new AtomicLong();
        return ControlLatency.untilStill(
                0, () -> 100 - Math.min(polls.incrementAndGet(), movingPolls), () -> polls.get() * 500_000_000);
    }

    @Test
    void aControlIsTimedToTheLastProgress() throws InterruptedException {
        assertThat(secondsUntilStill(0)).isZero();
        assertThat(secondsUntilStill(3)).isEqualTo(1.5);
        assertThat(secondsUntilStill(100)).isEqualTo(3);
    }

    @Test
    void aRateCountsOnlyTheWritesBetweenItsMarks() {
        assertThat(new BackgroundWriter.Mark(700, 3_000_000_000L)
                        .rateSince(new BackgroundWriter.Mark(100, 1_000_000_000)))
                .isEqualTo(300);
    }

    @Test
    void aMissingEtaIsNotShownAsAFigure() {
        assertThat(lines(-1)).contains("At halfway status had no ETA yet");
        assertThat(lines(7)).contains("At halfway status said 7 s, and it took 6.5 s");
    }

    private static List<String> lines(long eta) {
        return PaceCommand.lines(new PaceCommand.Report(
                new Machine("CPU", 2, 1, "Linux", "17", "ext4"),
                1000,
                100,
                100,
                new PaceCommand.Shared(80, 13, eta, 6.5),
                0.8,
                new ControlLatency.Reactions(0, 0, 0)));
    }
}
