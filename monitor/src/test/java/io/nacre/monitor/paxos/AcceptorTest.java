package io.nacre.monitor.paxos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.SimProcess;
import io.nacre.fakes.SimWorld;
import io.nacre.monitor.MonitorConfig;
import io.nacre.monitor.MonitorNode;
import io.nacre.monitor.paxos.PaxosMessage.Accept;
import io.nacre.monitor.paxos.PaxosMessage.Accepted;
import io.nacre.monitor.paxos.PaxosMessage.Beat;
import io.nacre.monitor.paxos.PaxosMessage.Envelope;
import io.nacre.monitor.paxos.PaxosMessage.Fetch;
import io.nacre.monitor.paxos.PaxosMessage.Outbid;
import io.nacre.monitor.paxos.PaxosMessage.Prepare;
import io.nacre.monitor.paxos.PaxosMessage.Promise;
import io.nacre.monitor.paxos.PaxosMessage.Vote;
import io.nacre.monitor.state.MonitorStateMachine;
import io.nacre.monitor.state.StateChange;
import io.nacre.monitor.state.StateEncoder;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Network;
import io.nacre.wire.Node;
import io.nacre.wire.Role;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Scripts the orders of messages that random runs seldom reach, against one monitor of three. */
class AcceptorTest implements Node {
    private static final List<MonitorInfo> MEMBERS = IntStream.range(0, 3)
            .mapToObj(i -> new MonitorInfo("mon." + i, new Address("mon", i), i + 1))
            .toList();
    private static final byte[] VALUE = StateEncoder.encode(new StateChange(
            new MapDelta(
                    new MapPosition(0, 1, 0),
                    2,
                    0,
                    List.of(),
                    0,
                    MEMBERS,
                    List.of(),
                    List.of(),
                    List.of(),
                    List.of(),
                    null,
                    List.of()),
            List.of(),
            List.of()));

    private final SimWorld world = new SimWorld(1);
    private final MemoryDisk disk = new MemoryDisk();
    private final List<PaxosMessage> replies = new ArrayList<>();
    private SimProcess<MonitorNode> monitor;
    private SimProcess<Node> rival;
    private Network network;

    @BeforeEach
    void start() {
        try (KeyValueStore store = disk.open(Runnable::run)) {
            MonitorNode.bootstrap(store, 1, MEMBERS, "mon.0");
        }
        var config = new MonitorConfig("mon.0", 1, MEMBERS.get(0).address(), List.of());
        monitor = world.start(
                "mon.0",
                config.address(),
                Role.DAEMON,
                MonitorNode.SCHEMA,
                env -> new MonitorNode(env, disk.open(sync -> world.schedule(Duration.ofMillis(5), sync)), config));
        rival = world.start("rival", null, Role.DAEMON, MonitorNode.SCHEMA, env -> {
            network = env.network();
            return this;
        });
    }

    @Test
    void promiseOutlivesAPowerCutAndBarsLowerBallots() {
        assertThat(send(1, new Prepare(34))).isEqualTo(new Promise(34, 1, null));
        powerCut();
        assertThat(send(1, new Accept(new Vote(17, 2, VALUE)))).isEqualTo(new Outbid(34));
        assertThat(send(1, new Beat(17, 1))).isEqualTo(new Outbid(34));
        assertThat(send(1, new Prepare(34))).isEqualTo(new Outbid(34));
    }

    @Test
    void voteOutlivesAPowerCutAndIsShownToTheNextCandidate() {
        assertThat(send(1, new Accept(new Vote(17, 2, VALUE)))).isEqualTo(new Accepted(17, 2));
        powerCut();
        Vote shown = ((Promise) send(1, new Prepare(34))).accepted();
        assertThat(shown.ballot()).isEqualTo(17);
        assertThat(shown.value()).isEqualTo(VALUE);
    }

    @Test
    void voteIsNotTakenForWhatALaterBallotChose() {
        send(1, new Accept(new Vote(17, 2, VALUE)));
        send(2, new Beat(34, 1));
        assertThat(monitor.node().map().epoch()).isEqualTo(1);
        assertThat(replies).contains(new Fetch());
    }

    @Test
    void logRefusesAVoteThatSkipsASlotOrBreaksItsPromise() {
        var log = new PaxosLog(new MemoryDisk().open(Runnable::run), new MonitorStateMachine(1, (map, delta) -> {}));
        log.promise(34);
        assertThatThrownBy(() -> log.accept(new Vote(34, 2, VALUE))).hasMessageStartingWith("rule 11 is broken: ");
        assertThatThrownBy(() -> log.accept(new Vote(17, 1, VALUE))).hasMessageStartingWith("rule 11 is broken: ");
        assertThat(log.accepted()).isNull();
    }

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {
        replies.add(((Envelope) message).body());
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {}

    @Override
    public int doWork() {
        return 0;
    }

    /** Returns the first reply, as soon as it arrives. */
    private PaxosMessage send(int committed, PaxosMessage message) {
        replies.clear();
        rival.execute(() -> network.connect(MEMBERS.get(0).address())
                .send(new Envelope(1, MEMBERS.get(1), new MapPosition(0, committed, 0), message)));
        assertThat(world.runUntil(() -> !replies.isEmpty(), Duration.ofSeconds(1)))
                .isTrue();
        return replies.get(0);
    }

    private void powerCut() {
        monitor.crash(false);
        disk.crashLosingUnsynced();
        monitor.restart();
    }
}
