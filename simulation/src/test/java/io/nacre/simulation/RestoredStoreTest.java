package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.MemoryDisk;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.simulation.history.Result;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules 12 and 13: OSDs that start on an older, a blank or the wrong disk. */
class RestoredStoreTest {
    private static SimCluster sized(int size, int minSize) {
        SimCluster cluster = SimCluster.withSeed(3)
                .osds(size)
                .pool("size", size)
                .pool("min-size", minSize)
                .start();
        cluster.put("a", "old");
        return cluster;
    }

    private static void startAlone(SimCluster cluster, SimDaemon osd) {
        cluster.monitors().forEach(SimDaemon::restart);
        osd.restart();
        cluster.runFor(Duration.ofSeconds(15));
    }

    private static void requireUnavailable(SimCluster cluster) {
        assertThat(cluster.addClient("impatient", Duration.ofSeconds(2))
                        .get("a")
                        .await())
                .isEqualTo(Result.Plain.NO_EFFECT);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void aCopyOfAStoppedStoreServesNothingAndPaysOnlyForWhatItMissed(int size) {
        SimCluster cluster = sized(size, 1);
        IntStream.range(0, 200).forEach(i -> cluster.put("kept" + i, "x"));
        SimDaemon osd = cluster.osds().get(0);
        osd.kill();
        MemoryDisk copy = osd.snapshot();
        osd.restart();
        cluster.runUntilClean();
        cluster.put("a", "new");
        cluster.daemons().forEach(SimDaemon::kill);
        osd.mount(copy);

        startAlone(cluster, osd);
        assertThat(cluster.status().problems())
                .anyMatch(problem -> problem.startsWith("osd.0 started from an older copy"));
        requireUnavailable(cluster);

        cluster.healAndVerify();
        List<RecoveryRecord> history = ((Answer.History) cluster.command(new Command.GetHistory())).records();
        RecoveryRecord healed = history.stream()
                .filter(record -> record.target() == 0)
                .reduce((earlier, later) -> later)
                .orElseThrow();
        assertThat(healed.method()).isEqualTo(RecoveryRecord.Method.MERKLE);
        assertThat(healed.pushed()).isEqualTo(1);
        assertThat(healed.examined()).isLessThan(20);
    }

    @Test
    void aSnapshotOfARunningStoreIsNoticedByItsCounter() {
        DisasterFaults.restoreSnapshot(sized(2, 1), "a");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void peeringDropsAMemberThatWentBackUnnoticed(int seed) {
        DisasterFaults.restoreUnnoticedBesideMembers(SimCluster.withSeed(seed).start(), "a");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCopyThatKnowsMoreIsNeitherOverwrittenNorRemoved(boolean asStray) {
        SimCluster cluster = sized(2, 1);
        DisasterFaults.restoreUnnoticedAlone(cluster, "a", asStray);
        assertThat(cluster.get("a")).isEqualTo("after the snapshot");
    }

    @Test
    void aPgTakesItsLastStoreBackButNotAnOlderCopyOfIt() {
        SimCluster cluster = sized(1, 1);
        SimDaemon osd = cluster.osds().get(0);
        MemoryDisk older = osd.snapshot();
        cluster.put("a", "new");
        cluster.runFor(Duration.ofSeconds(3));
        MemoryDisk right = osd.mount(new MemoryDisk());
        startAlone(cluster, osd);
        osd.mount(older);
        startAlone(cluster, osd);
        assertThat(cluster.status().problems()).anyMatch(problem -> problem.contains("start osd.0 on the right store"));
        requireUnavailable(cluster);

        osd.mount(right);
        cluster.healAndVerify();
        assertThat(cluster.get("a")).isEqualTo("new");
    }

    @Test
    void aMissingMountBesideADeadDiskNeedsNoAcceptedLoss() {
        SimCluster cluster = sized(2, 2);
        SimDaemon unmounted = cluster.osds().get(0);
        SimDaemon dead = cluster.osds().get(1);
        dead.wipe();
        MemoryDisk right = unmounted.mount(new MemoryDisk());
        startAlone(cluster, unmounted);
        startAlone(cluster, dead);
        assertThat(cluster.actingOf("a")).isEmpty();

        unmounted.mount(right);
        cluster.healAndVerify();
        assertThat(cluster.get("a")).isEqualTo("old");
    }

    @Test
    void aStoreIsNotTakenBackOnceThePgCouldServeWithoutIt() {
        SimCluster cluster = sized(2, 1);
        SimDaemon first = cluster.osds().get(0);
        SimDaemon second = cluster.osds().get(1);
        cluster.command(new Command.SetConfig("recovery-paused", "on"));
        MemoryDisk stale = first.mount(new MemoryDisk());
        startAlone(cluster, first);
        cluster.put("a", "new");
        second.wipe();
        startAlone(cluster, second);

        first.mount(stale);
        startAlone(cluster, first);
        requireUnavailable(cluster);
    }
}
