package io.nacre.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.NetworkFaultRates;
import io.nacre.fakes.SimProcess;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import io.nacre.wire.Role;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded runs; {@code -Dmonitor.seeds=N} runs more. {@link TestMonitors} checks one map per epoch after every event. */
class PaxosFaultTest {
    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("monitor.seeds", 12));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everyCommandAppliesExactlyOnce(int seed) {
        var quorum = new TestMonitors(seed, seed % 3 == 0 ? 5 : 3);
        RandomGenerator random = quorum.world.random();
        quorum.osds(1);
        List<SimProcess<TestPeer>> clients =
                List.of(quorum.admin, quorum.client("second", Role.ADMIN, TestMonitors.CLUSTER));
        quorum.world.setNetworkFaults(new NetworkFaultRates(0.003, 0.003, 0.003, 0.02, Duration.ofMillis(300)));
        PoolSettings settings = PoolSettings.DEFAULTS.with("pgs", "1").with("size", "1");
        List<AtomicReference<Answer>> answers = new ArrayList<>();
        // One store may be lost in a run: with more, a quorum can be gone for good.
        int wipeAt = random.nextInt(60);
        var wiped = quorum.monitors.get(random.nextInt(3));
        for (int step = 0; step < 60; step++) {
            answers.add(quorum.askLater(clients.get(step % 2), new Command.CreatePool("p" + step, settings)));
            // Short, so that the fault meets the change in flight.
            quorum.run(random.nextDouble(0.008));
            if (step == wipeAt) {
                quorum.crash(wiped, true);
                quorum.disk(wiped).wipe();
            } else if (step > wipeAt && step % 5 == 0) {
                quorum.askLater(quorum.admin, new Command.AddMonitor(wiped.name()));
            }
            strike(quorum, random);
            quorum.run(random.nextDouble(1.6));
        }

        quorum.world.setNetworkFaults(NetworkFaultRates.NONE);
        mend(quorum);
        quorum.await(() -> answers.stream().allMatch(answer -> answer.get() != null));
        // A second try that was carried out again would be refused, because the pool exists.
        assertThat(answers).allSatisfy(answer -> assertThat(answer.get()).isInstanceOf(Answer.Done.class));
        quorum.await(() -> quorum.monitors.stream()
                .allMatch(monitor -> monitor.node().map().pools().size() == answers.size()));
    }

    private static void strike(TestMonitors quorum, RandomGenerator random) {
        var any = quorum.monitors.get(random.nextInt(quorum.monitors.size()));
        var victim = quorum.monitors.stream()
                .filter(monitor -> monitor.isRunning() && monitor.node().ballot() != 0 && random.nextBoolean())
                .findFirst()
                .orElse(any);
        switch (random.nextInt(9)) {
            case 0 -> quorum.crash(victim, random.nextBoolean());
            case 1 -> victim.freeze();
            case 2 -> victim.cutTo(quorum.monitors.get(random.nextInt(quorum.monitors.size())));
            case 3 -> quorum.monitors.forEach(other -> quorum.world.partition(victim, other));
            case 4 -> victim.setDrift(random.nextDouble(-0.3, 0.3));
            case 5 -> {
                quorum.monitors.stream()
                        .filter(monitor -> random.nextInt(4) > 0)
                        .forEach(monitor -> quorum.crash(monitor, true));
                mend(quorum);
            }
            default -> mend(quorum);
        }
    }

    private static void mend(TestMonitors quorum) {
        quorum.world.heal();
        for (var monitor : quorum.monitors) {
            monitor.thaw();
            if (!monitor.isRunning()) {
                monitor.restart();
            }
        }
    }
}
