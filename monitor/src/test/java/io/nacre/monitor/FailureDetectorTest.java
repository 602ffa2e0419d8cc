package io.nacre.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.SimProcess;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.wire.Role;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FailureDetectorTest {
    private static final PoolSettings ONE_PG = PoolSettings.DEFAULTS.with("pgs", "1");

    @Test
    void osdThatFreezesWithTheLeaderIsDownWithinFiveSeconds() {
        for (int seed = 0; seed < 30; seed++) {
            var quorum = new TestMonitors(seed, seed % 2 == 0 ? 3 : 5);
            var osds = quorum.osds(3);
            quorum.run(1 + seed / 100.0);
            quorum.leader().freeze();
            osds.get(0).freeze();
            assertThat(quorum.await(() -> !osds.get(1).node().session.map().isUp(0)))
                    .isBetween(3.0, 4.5);
            assertThat(osds.get(1).node().session.map().epoch())
                    .isEqualTo(quorum.leader().node().map().epoch());
            assertThat(quorum.leader().node().map().osds())
                    .filteredOn(OsdInfo::up)
                    .hasSize(2);
        }
    }

    @Test
    void killedOsdIsDownAtOnceAndRestartsAreNeverHeld() {
        var quorum = new TestMonitors(1, 1);
        var osd = quorum.osds(1).get(0);
        for (int i = 0; i < 8; i++) {
            osd.crash(true);
            assertThat(quorum.await(() -> !quorum.map().isUp(0))).isLessThan(0.1);
            osd.restart();
            assertThat(quorum.await(() -> quorum.map().isUp(0))).isLessThan(0.1);
        }
    }

    @Test
    void stoppingOsdStaysDown() {
        var quorum = new TestMonitors(1, 1);
        var osd = quorum.osds(1).get(0);
        osd.execute(
                () -> osd.node().session.send(new FromOsd.Stopping(0, osd.node().nonce())));
        quorum.run(2);
        assertThat(quorum.map().osd(0).note()).isEqualTo("it was stopped");
    }

    @Test
    void stallOfTheWholeMachineMarksNobodyDown() {
        var quorum = new TestMonitors(2, 3);
        var osds = quorum.osds(3);
        quorum.run(1);
        int epoch = quorum.map().epoch();
        quorum.world.processes().forEach(SimProcess::freeze);
        quorum.run(8);
        quorum.monitors.forEach(SimProcess::thaw);
        quorum.run(2);
        osds.forEach(SimProcess::thaw);
        quorum.run(6);
        assertThat(quorum.leader().node().map().epoch()).isEqualTo(epoch);
    }

    @Test
    void slowStartOfTheWholeClusterDropsNobody() {
        var quorum = new TestMonitors(3, 3);
        var osds = quorum.osds(3);
        quorum.must(new Command.CreatePool("p", ONE_PG));
        quorum.monitors.forEach(monitor -> quorum.crash(monitor, true));
        osds.forEach(osd -> osd.crash(true));
        quorum.monitors.forEach(SimProcess::restart);
        quorum.run(5);
        assertThat(quorum.status().clean()).isFalse();
        osds.forEach(SimProcess::restart);
        quorum.run(1);
        assertThat(quorum.status().clean()).isTrue();
    }

    @Test
    void flappingOsdIsHeldForLongerEachTime() {
        var quorum = new TestMonitors(4, 1);
        var osd = quorum.osds(1).get(0);
        List<Long> holds = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            osd.freeze();
            quorum.await(() -> !quorum.map().isUp(0));
            osd.thaw();
            quorum.run(0.6);
            assertThat(quorum.status().problems().toString().contains("flapping"))
                    .isEqualTo(i >= 2);
            holds.add((long) (0.6 + quorum.await(() -> quorum.map().isUp(0))));
        }
        assertThat(holds).containsExactly(0L, 0L, 2L, 4L, 8L, 16L, 30L, 30L);
    }

    @Test
    void secondProcessOfALiveOsdIsRefused() {
        var quorum = new TestMonitors(5, 1);
        quorum.osds(1);
        int epoch = quorum.map().epoch();
        quorum.osd("copy", 0, 0, Role.DAEMON);
        quorum.osd("stranger", 0, 9, Role.DAEMON);
        quorum.run(10);
        assertThat(quorum.map().epoch()).isEqualTo(epoch);
        assertThat(quorum.status().problems()).hasSize(2).allMatch(problem -> problem.contains("claims to be osd.0"));
    }

    @Test
    void cutLinkCostsTheReportedOsdUnlessTheReporterNamesSeveral() {
        var quorum = new TestMonitors(6, 1);
        var osds = quorum.osds(5);
        reportUnreachable(quorum, osds, 0, 1);
        assertThat(nextDown(quorum)).containsExactly(1);
        quorum.run(1);
        reportUnreachable(quorum, osds, 2, 3);
        reportUnreachable(quorum, osds, 2, 4);
        assertThat(nextDown(quorum)).containsExactly(2);
    }

    @Test
    void recoveryIsListedAndThePrimaryHandedBackWithBackOff() {
        var quorum = new TestMonitors(7, 1);
        var osds = quorum.osds(3);
        quorum.must(new Command.CreatePool("p", ONE_PG));
        PgId id = quorum.map().pool("p").pg(0);
        int first = quorum.map().pg(id).primary();
        osds.get(first).crash(true);
        quorum.run(1);
        osds.get(first).restart();
        quorum.run(1);
        assertThat(quorum.status().pgs().get(0).state()).isEqualTo("active+degraded+recovering");

        int second = quorum.map().pg(id).primary();
        var record = new RecoveryRecord(
                "p", id, first, RecoveryRecord.Method.MERKLE, 1, 2, 3, 4, 5, 6, 7, 8, DeltaRecord.NONE);
        var nominate = new FromOsd.Nominate(
                id,
                quorum.map().pg(id).interval(),
                first,
                quorum.map().osd(first).boot(),
                record);
        send(osds.get(second), nominate);
        send(osds.get(second), nominate);
        assertThat(quorum.await(() -> quorum.map().pg(id).primary() == first)).isBetween(2.0, 3.0);
        send(osds.get(first), new FromOsd.LetLead(id, quorum.map().pg(id).interval(), second));
        quorum.await(() -> quorum.map().pg(id).primary() == second);
        assertThat(quorum.await(() -> quorum.map().pg(id).primary() == first)).isBetween(4.0, 5.0);
        quorum.run(1);
        assertThat(quorum.status().health()).isEqualTo(ClusterStatus.Health.OK);

        quorum.crash(quorum.monitors.get(0), true);
        quorum.monitors.get(0).restart();
        assertThat(quorum.ask(quorum.admin, new Command.GetHistory())).isEqualTo(new Answer.History(List.of(record)));
    }

    private static List<Integer> nextDown(TestMonitors quorum) {
        int epoch = quorum.map().epoch();
        quorum.await(() -> quorum.map().epoch() > epoch);
        return quorum.map().osds().stream()
                .filter(osd -> !osd.up())
                .map(OsdInfo::id)
                .toList();
    }

    private static void reportUnreachable(TestMonitors quorum, List<SimProcess<TestPeer>> osds, int reporter, int osd) {
        send(
                osds.get(reporter),
                new FromOsd.Unreachable(
                        reporter,
                        quorum.map().osd(reporter).boot(),
                        osd,
                        quorum.map().osd(osd).boot()));
    }

    private static void send(SimProcess<TestPeer> osd, FromOsd message) {
        osd.execute(() -> osd.node().session.send(message));
    }
}
