package io.nacre.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.fakes.MemoryDisk;
import io.nacre.monitor.paxos.PaxosLog;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.ClusterStatus.MonitorState;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.NoLeaderReason;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.Address;
import io.nacre.wire.Role;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class PaxosTest {
    @Test
    void answeredChangeSurvivesAPowerCutOfEveryMonitor() {
        for (int size : new int[] {1, 3, 5}) {
            var quorum = new TestMonitors(size, size);
            quorum.setRate(5);
            for (var monitor : quorum.monitors) {
                monitor.crash(false);
                quorum.disk(monitor).crashLosingUnsynced();
                monitor.restart();
            }
            assertThat(quorum.status().epoch()).isEqualTo(2);
            assertThat(quorum.leader().node().map().get(Setting.RECOVERY_RATE)).isEqualTo(5);
        }
    }

    @Test
    void loneMonitorCommitsInOneSync() {
        var quorum = new TestMonitors(1, 1);
        quorum.setRate(1);
        long startNs = quorum.world.nowNs();
        quorum.setRate(2);
        assertThat(Duration.ofNanos(quorum.world.nowNs() - startNs)).isLessThan(Duration.ofMillis(8));
    }

    @Test
    void cutBetweenTwoMonitorsCausesNoElection() {
        var quorum = new TestMonitors(2, 3);
        quorum.setRate(1);
        var leader = quorum.leader();
        var cutOff = quorum.followers().get(0);
        long ballot = leader.node().ballot();
        quorum.world.partition(leader, cutOff);
        quorum.run(30);
        quorum.setRate(2);
        quorum.await(() -> cutOff.node().map().epoch() == 3);
        quorum.world.heal();
        quorum.run(10);
        assertThat(leader.node().ballot()).isEqualTo(ballot);
    }

    @Test
    void leaderWithoutAQuorumStepsDownAndStatusSaysSo() {
        var quorum = new TestMonitors(3, 3);
        quorum.setRate(1);
        var leader = quorum.leader();
        quorum.followers().forEach(follower -> quorum.crash(follower, true));
        ClusterStatus status = quorum.status();
        assertThat(status.quorum()).isFalse();
        assertThat(status.clean()).isFalse();
        assertThat(status.problems().get(0)).contains("no quorum", "1 of 3");
        assertThat(leader.node().ballot()).isZero();
        assertThat(quorum.admin.node().session.noLeaderReason()).isEqualTo(NoLeaderReason.NO_QUORUM);
    }

    @Test
    void deposedLeaderGivesNoOldStatus() {
        var quorum = new TestMonitors(4, 3);
        var reader = quorum.client("reader", Role.CLIENT, TestMonitors.CLUSTER);
        quorum.setRate(1);
        quorum.run(1);
        var old = quorum.leader();
        for (var follower : quorum.followers()) {
            quorum.world.partition(old, follower);
            quorum.world.partition(reader, follower);
        }
        old.setDrift(-0.8);
        quorum.world.partition(quorum.admin, old);
        quorum.setRate(2);
        assertThat(old.node().ballot()).isNotZero();
        var status = (ClusterStatus) quorum.ask(reader, new Command.GetStatus());
        assertThat(status.quorum()).isFalse();
    }

    @Test
    void blankMonitorHasNoVoteUntilAdmitted() {
        var quorum = new TestMonitors(5, 3);
        quorum.setRate(1);
        var wiped = quorum.followers().get(0);
        var other = quorum.followers().get(1);
        quorum.crash(wiped, true);
        quorum.disk(wiped).wipe();
        wiped.restart();
        quorum.run(1);
        assertThat(quorum.status().problems())
                .singleElement()
                .asString()
                .contains("waiting", "mon add " + wiped.name());

        quorum.crash(other, true);
        var change = quorum.askLater(quorum.admin, new Command.SetConfig("recovery-rate", "2"));
        quorum.run(10);
        assertThat(change.get()).isNull();

        other.restart();
        quorum.must(new Command.AddMonitor(wiped.name()));
        assertThat(quorum.status().health()).isEqualTo(ClusterStatus.Health.OK);
        quorum.crash(other, true);
        quorum.setRate(3);
    }

    @Test
    void clusterMovesToAnotherMonitor() {
        var quorum = new TestMonitors(6, 1);
        assertThat(((Answer.Refused) quorum.ask(quorum.admin, new Command.RemoveMonitor("mon.0"))).kind())
                .isEqualTo(Answer.Refusal.UNSAFE);
        quorum.addMonitor(new MemoryDisk());
        quorum.run(1);
        quorum.must(new Command.AddMonitor("mon.1"));
        quorum.must(new Command.RemoveMonitor("mon.0"));
        quorum.crash(quorum.monitors.get(0), true);
        quorum.run(3);
        quorum.setRate(1);
        assertThat(quorum.status().monitors())
                .containsExactly(new ClusterStatus.Monitor("mon.1", new Address("mon", 1), MonitorState.LEADER));
    }

    @Test
    void monitorThatNobodyCanConnectToNeverLeads() {
        var quorum = new TestMonitors(11, 4, 3);
        var firewalled = quorum.monitors.get(3);
        for (int rate = 1; rate <= 5; rate++) {
            quorum.run(2);
            var old = quorum.leader();
            quorum.crash(old, true);
            quorum.run(2);
            old.restart();
            quorum.setRate(rate);
            assertThat(quorum.leader()).isNotEqualTo(firewalled);
        }
    }

    @Test
    void monitorThatNobodyCanConnectToIsNotAdmitted() {
        var quorum = new TestMonitors(13, 1);
        quorum.addMonitor(new MemoryDisk(), new Address("elsewhere", 0));
        quorum.run(1);
        assertThat(quorum.ask(quorum.admin, new Command.AddMonitor("mon.1"))).isInstanceOf(Answer.Refused.class);
        quorum.setRate(1);
    }

    @Test
    void noMonitorIsAdmittedUnderAnIdentityThatAPowerCutCanTake() {
        var quorum = new TestMonitors(12, 1);
        var joining = quorum.addMonitor(new MemoryDisk());
        quorum.run(1);
        joining.crash(false);
        quorum.disk(joining).crashLosingUnsynced();
        quorum.askLater(quorum.admin, new Command.AddMonitor("mon.1"));
        quorum.run(0.5);
        joining.restart();
        quorum.setRate(1);
        assertThat(quorum.status().monitors()).hasSize(2);
    }

    @Test
    void logIsTrimmedAndALaggardCatchesUpBySnapshot() {
        var quorum = new TestMonitors(7, 3);
        var laggard = quorum.followers().get(0);
        quorum.crash(laggard, true);
        int changes = Integer.getInteger("monitor.changes", 1500);
        int longestLog = 0;
        for (int rate = 1; rate <= changes; rate++) {
            quorum.setRate(rate);
            longestLog = Math.max(
                    longestLog,
                    quorum.disk(quorum.leader()).contents(PaxosLog.LOG).size());
        }
        assertThat(longestLog).isBetween(PaxosLog.SNAPSHOT_EVERY, 2 * PaxosLog.SNAPSHOT_EVERY);
        assertThat(quorum.disk(quorum.leader()).contents(PaxosLog.META).values().stream()
                        .mapToInt(value -> value.length)
                        .sum())
                .isLessThan(16_384);

        laggard.restart();
        quorum.await(() -> laggard.node().map().epoch() == changes + 1);
        quorum.crash(quorum.leader(), true);
        quorum.setRate(1);
    }

    @Test
    void sessionSaysWhyItHasNoLeader() {
        var quorum = new TestMonitors(8, 1);
        var stranger = quorum.client("stranger", Role.ADMIN, TestMonitors.CLUSTER + 1);
        quorum.run(1);
        assertThat(stranger.node().session.noLeaderReason()).isEqualTo(NoLeaderReason.OTHER_CLUSTER);
        assertThat(stranger.node().session.map()).isNull();
        assertThat(quorum.admin.node().session.noLeaderReason()).isNull();
        quorum.crash(quorum.leader(), false);
        quorum.run(1);
        assertThat(quorum.admin.node().session.noLeaderReason()).isEqualTo(NoLeaderReason.UNREACHABLE);
    }

    @Test
    void rolesLimitWhatAKeyMayDo() {
        var quorum = new TestMonitors(9, 1);
        var client = quorum.client("client", Role.CLIENT, TestMonitors.CLUSTER);
        quorum.osd("osd.0", 0, 0, Role.ADMIN);
        quorum.run(2);
        assertThat(((Answer.Refused) quorum.ask(client, new Command.RemovePool("p"))).kind())
                .isEqualTo(Answer.Refusal.UNAUTHORISED);
        assertThat(((ClusterStatus) quorum.ask(client, new Command.GetStatus())).osds())
                .isEmpty();
    }

    @Test
    void usedStoreCannotFoundACluster() {
        var quorum = new TestMonitors(10, 1);
        List<MonitorInfo> founders = quorum.leader().node().map().monitors();
        KeyValueStore store = quorum.disks.get(0).durableCopy().open(Runnable::run);
        assertThatThrownBy(() -> MonitorNode.bootstrap(store, 1, founders, "mon.0"))
                .hasMessageContaining("already belongs");
    }
}
