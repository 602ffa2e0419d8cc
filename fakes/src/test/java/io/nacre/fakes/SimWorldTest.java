package io.nacre.fakes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.wire.Address;
import io.nacre.wire.Clock;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Role;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SimWorldTest {
    private static final Address SERVER = new Address("server", 1);
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final NetworkFaultRates FLAKY =
            new NetworkFaultRates(0.003, 0.05, 0.003, 0.02, Duration.ofMillis(300));

    private static final class Pair {
        final SimWorld world;
        final SimProcess<RecordingNode> server;
        final SimProcess<RecordingNode> client;
        final Connection connection;

        Pair(long seed) {
            world = new SimWorld(seed);
            server = world.start("server", SERVER, Role.DAEMON, RecordingNode.SCHEMA, RecordingNode::new);
            client = world.start("client", null, Role.CLIENT, RecordingNode.SCHEMA, RecordingNode::new);
            connection = client.node().env.network().connect(SERVER);
            connection.send(RecordingNode.note(0, true, 1));
            world.runFor(SECOND);
        }

        void chatInStorm() {
            world.setNetworkFaults(FLAKY);
            for (int i = 1; i < 60; i++) {
                RecordingNode.Note note =
                        RecordingNode.note(i, true, world.random().nextInt(i % 10 == 0 ? 50_000 : 100));
                client.schedule(Duration.ofMillis(i * 3L), () -> connection.send(note));
            }
            world.runFor(Duration.ofSeconds(10));
        }
    }

    @Test
    void whatArrivesIsAPrefixAndAnyLossClosesBothEnds() {
        Map<SimFault, Long> hits = new EnumMap<>(SimFault.class);
        int complete = 0;
        for (long seed = 0; seed < 200; seed++) {
            Pair pair = new Pair(seed);
            pair.chatInStorm();
            pair.world.setNetworkFaults(NetworkFaultRates.NONE);
            pair.world.runFor(Duration.ofSeconds(5));
            boolean whole = pair.client.node().heard.size() == 60;
            for (RecordingNode end : List.of(pair.server.node(), pair.client.node())) {
                assertThat(end.numbers())
                        .as("seed %d", seed)
                        .isEqualTo(IntStream.range(0, end.heard.size()).boxed().toList());
                assertThat(end.heardOnlyIntactPayloads()).as("seed %d", seed).isTrue();
                assertThat(end.closes).as("seed %d", seed).hasSize(whole && pair.connection.isOpen() ? 0 : 1);
            }
            complete += whole ? 1 : 0;
            for (SimFault fault : SimFault.values()) {
                hits.merge(fault, pair.world.hits(fault), Long::sum);
            }
        }
        assertThat(complete).isBetween(20, 180);
        assertThat(List.of(
                        SimFault.FRAME_LOST,
                        SimFault.FRAME_DELAYED,
                        SimFault.FRAME_REORDERED,
                        SimFault.FRAME_DUPLICATED))
                .allMatch(fault -> hits.get(fault) > 0);
    }

    @Test
    void oneSeedGivesOneTrace() {
        assertThat(trace(7)).isNotEmpty().isEqualTo(trace(7)).isNotEqualTo(trace(8));
    }

    @Test
    void aOneWayCutTimesOutTheDeafEnd() {
        Pair pair = new Pair(1);
        pair.server.cutTo(pair.client);
        pair.world.runFor(Duration.ofSeconds(2));
        assertThat(pair.connection.isOpen()).isTrue();
        pair.world.runFor(Duration.ofSeconds(2));
        assertThat(pair.client.node().closes).containsExactly(CloseReason.TIMED_OUT);
        assertThat(pair.server.node().closes).containsExactly(CloseReason.RESET);
    }

    @Test
    void aPowerCutGivesNoHint() {
        Pair pair = new Pair(1);
        pair.server.crash(false);
        pair.client.node().env.network().connect(SERVER);
        pair.world.runFor(Duration.ofSeconds(4));
        assertThat(pair.client.node().closes).containsExactly(CloseReason.TIMED_OUT, CloseReason.TIMED_OUT);
    }

    @Test
    void aThawedProcessDoesNotBlameItsPeer() {
        Pair pair = new Pair(1);
        pair.server.freeze();
        pair.client.freeze();
        pair.world.runFor(Duration.ofMinutes(1));
        pair.client.thaw();
        pair.world.runFor(SECOND);
        pair.server.thaw();
        pair.world.runFor(Duration.ofSeconds(10));
        assertThat(pair.connection.isOpen()).isTrue();
    }

    @Test
    void tasksWaitForAThawAndDieWithTheirBoot() {
        Pair pair = new Pair(1);
        List<String> ran = new ArrayList<>();
        pair.server.freeze();
        pair.server.execute(() -> ran.add("thawed"));
        pair.server.schedule(Duration.ofSeconds(5), () -> ran.add("stale"));
        pair.world.runFor(SECOND);
        assertThat(ran).isEmpty();
        pair.server.thaw();
        pair.world.runFor(SECOND);
        pair.server.crash(true);
        pair.server.restart();
        pair.world.runFor(Duration.ofSeconds(10));
        assertThat(ran).containsExactly("thawed");
    }

    @Test
    void aDriftingClockGains() {
        Pair pair = new Pair(1);
        Clock clock = pair.server.node().env.clock();
        long beforeNs = clock.nanoTime();
        pair.server.setDrift(0.25);
        pair.world.runFor(SECOND);
        assertThat(clock.nanoTime() - beforeNs).isEqualTo(1_250_000_000L);
    }

    @Test
    void aNodesExceptionNamesTheSeed() {
        Pair pair = new Pair(42);
        pair.server.execute(() -> {
            throw new IllegalArgumentException("broken rule");
        });
        assertThatThrownBy(() -> pair.world.runFor(SECOND)).hasMessageContainingAll("seed 42", "server", "broken rule");
    }

    private static List<String> trace(long seed) {
        List<String> lines = new ArrayList<>();
        Pair pair = new Pair(seed);
        pair.world.observe(new Trace(lines::add));
        pair.chatInStorm();
        return lines;
    }
}
