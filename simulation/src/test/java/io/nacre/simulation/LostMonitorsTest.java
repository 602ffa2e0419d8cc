package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.MemoryDisk;
import io.nacre.protocol.monitor.Command;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rules 11 and 14: monitors that go back in time, or are rebuilt from the OSDs. */
class LostMonitorsTest {
    private static SimCluster filled(int monitors) {
        SimCluster cluster =
                SimCluster.withSeed(5).monitors(monitors).pool("min-size", 1).start();
        cluster.put("a", "old");
        return cluster;
    }

    /** A plain kill may drop the monitor's last commit, which is not synced. */
    private static void killWithoutLoss(SimDaemon monitor) {
        MemoryDisk whole = monitor.disk().copy();
        monitor.kill();
        monitor.mount(whole);
    }

    private static List<String> recoverAndAsk(SimCluster cluster, Integer... without) {
        SimDaemon heir = cluster.monitors().get(0);
        heir.kill();
        cluster.recover(heir, without);
        heir.restart();
        cluster.runFor(Duration.ofSeconds(15));
        return cluster.status().problems();
    }

    @ParameterizedTest
    @CsvSource({"1,false,false", "1,true,false", "1,true,true", "3,false,true", "3,true,false"})
    void noOsdObeysRestoredMonitors(int monitors, boolean countOn, boolean osdsKeepRunning) {
        DisasterFaults.restoreMonitors(filled(monitors), "a", countOn, osdsKeepRunning);
    }

    @Test
    void oldMonitorsCannotLeadAnOsdThatHasAnsweredARecovery() {
        DisasterFaults.interruptRecovery(filled(3), "a");
    }

    @Test
    void restoredMonitorsGoOnByThemselvesWhenAnUpToDateOneReturns() {
        SimCluster cluster = filled(3);
        List<SimDaemon> restored = cluster.monitors().subList(0, 2);
        List<MemoryDisk> copies = restored.stream().map(SimDaemon::snapshot).toList();
        cluster.command(new Command.CreatePool("late", cluster.pool().settings()));
        cluster.runUntilClean();
        killWithoutLoss(cluster.monitors().get(2));
        Stream.concat(restored.stream(), cluster.osds().stream()).forEach(SimDaemon::kill);
        restored.forEach(monitor -> monitor.mount(copies.get(monitor.id())));
        Stream.concat(restored.stream(), cluster.osds().stream()).forEach(SimDaemon::restart);
        cluster.runFor(Duration.ofSeconds(15));
        assertThat(cluster.status().problems()).anyMatch(problem -> problem.contains("gone back in time"));

        cluster.heal();
        cluster.runFor(Duration.ofSeconds(5));
        cluster.healAndVerify();
        assertThat(cluster.map().pool("late")).isNotNull();
    }

    @Test
    void aRecoveryWaitsForTheOnlyOsdThatHasTheNewestMap() {
        SimCluster cluster = filled(1);
        SimDaemon last = cluster.osds().get(2);
        cluster.osds().subList(0, 2).forEach(SimDaemon::kill);
        cluster.put("a", "new");
        last.kill();
        cluster.monitors().get(0).wipe();
        cluster.osds().subList(0, 2).forEach(SimDaemon::restart);
        assertThat(recoverAndAsk(cluster)).anyMatch(problem -> problem.contains("waiting for osd.2"));

        MemoryDisk right = last.mount(new MemoryDisk());
        last.restart();
        cluster.runFor(Duration.ofSeconds(3));
        assertThat(cluster.status().problems()).anyMatch(problem -> problem.contains("the right store of osd.2"));

        last.mount(right);
        cluster.healAndVerify();
        assertThat(cluster.get("a")).isEqualTo("new");
        int lastId = cluster.pool().id();
        cluster.command(new Command.CreatePool("next", cluster.pool().settings()));
        assertThat(cluster.map().pool("next").id()).isGreaterThan(lastId + 1000);
    }

    @Test
    void aForkStopsARecoveryUntilOneSideIsGivenUp() {
        SimCluster cluster = filled(1);
        SimDaemon monitor = cluster.monitors().get(0);
        SimDaemon forked = cluster.osds().get(2);
        MemoryDisk copy = monitor.snapshot();
        forked.kill();
        cluster.put("a", "new");
        cluster.daemons().forEach(SimDaemon::kill);
        cluster.observer.maps.expectsFork = true;
        monitor.mount(copy);
        monitor.restart();
        forked.restart();
        cluster.runFor(Duration.ofSeconds(5));
        cluster.osds().forEach(SimDaemon::restart);
        assertThat(recoverAndAsk(cluster)).anyMatch(problem -> problem.contains("the maps have forked"));

        assertThat(recoverAndAsk(cluster, 2)).anyMatch(problem -> problem.startsWith("osd.2 cannot join"));
        assertThat(cluster.get("a")).isEqualTo("new");
        forked.wipe();
        cluster.healAndVerify();
    }

    @Test
    void anOsdThatStartsJustBeforeTheOthersIsNotTiedToARestoredMonitor() {
        SimCluster cluster = filled(1);
        SimDaemon monitor = cluster.monitors().get(0);
        SimDaemon early = cluster.osds().get(2);
        MemoryDisk copy = monitor.snapshot();
        early.kill();
        cluster.put("a", "new");
        cluster.daemons().forEach(SimDaemon::kill);
        monitor.mount(copy);
        monitor.restart();
        early.restart();
        cluster.runFor(Duration.ofSeconds(1));
        cluster.heal();
        cluster.runFor(Duration.ofSeconds(3));

        assertThat(recoverAndAsk(cluster)).isEmpty();
        cluster.healAndVerify();
    }

    @Test
    void aSurvivingMonitorKnowsWhatOnlyAnOsdThatWasGivenUpHolds() {
        SimCluster cluster = filled(1);
        SimDaemon last = cluster.osds().get(2);
        cluster.osds().subList(0, 2).forEach(SimDaemon::kill);
        cluster.put("a", "new");
        last.kill();
        cluster.osds().subList(0, 2).forEach(SimDaemon::restart);
        killWithoutLoss(cluster.monitors().get(0));

        assertThat(recoverAndAsk(cluster, 2)).anyMatch(problem -> problem.contains("down, waiting for osd.2"));
        cluster.healAndVerify();
        assertThat(cluster.get("a")).isEqualTo("new");
    }
}
