package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.client.NacreException;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.simulation.history.Action;
import io.nacre.simulation.history.Result;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FullDiskTest {
    private static final String TEXT = "x".repeat(3000);
    private static final int CAPACITY = 200_000;

    private final SimCluster cluster = SimCluster.withSeed(5).osds(3).start();

    /** Returns how many objects fitted. */
    private int fill() {
        int count = 0;
        while (count < 100 && cluster.client().put("o" + count, TEXT).await() != Result.Plain.NO_EFFECT) {
            count++;
        }
        assertThatThrownBy(() -> cluster.put("more", TEXT)).isInstanceOf(NacreException.Full.class);
        return count;
    }

    private Fullness levelOf(SimDaemon osd) {
        return cluster.map().osd(osd.id()).fullness();
    }

    @Test
    void aFullReplicaStopsGrowthUntilObjectsAreRemoved() {
        SimDaemon replica = cluster.actingOf("o0").get(2);
        replica.disk().setCapacity(CAPACITY);
        int count = fill();
        assertThat(replica.disk().space().availableBytes()).isBetween(1L, CAPACITY / 20L);
        cluster.runUntil("the map shows it", () -> levelOf(replica) == Fullness.FULL);
        assertThat(cluster.status().problems())
                .anyMatch(problem -> problem.startsWith(replica + " is full"))
                .anyMatch(problem -> problem.startsWith("pool data refuses every write"));
        assertThat(cluster.status().health()).isEqualTo(ClusterStatus.Health.ERROR);

        assertThat(cluster.get("o0")).isEqualTo(TEXT);
        assertThatThrownBy(() -> cluster.put("large", TEXT.repeat(9))).isInstanceOf(NacreException.Full.class);
        assertThat(cluster.client()
                        .submit("o0", new Action.Truncate(3001, null))
                        .await())
                .isEqualTo(Result.Plain.NO_EFFECT);
        cluster.client().submit("o0", new Action.Truncate(2999, null)).awaitSuccess();
        for (int i = 0; i < count / 2; i++) {
            cluster.client().remove("o" + i).awaitSuccess();
        }
        cluster.runUntil("the map shows room", () -> levelOf(replica) == Fullness.ROOMY);
        cluster.put("more", TEXT);
        cluster.healAndVerify();
    }

    @Test
    void aFastWriterIsStoppedWithoutTheMonitor() {
        SimDaemon replica = cluster.actingOf("o0").get(2);
        replica.disk().setCapacity(CAPACITY);
        cluster.put("first", TEXT);
        cluster.monitors().forEach(SimDaemon::freeze);
        IntStream.range(0, 150)
                .mapToObj(i -> cluster.client().put("o" + i, TEXT))
                .toList()
                .forEach(SimOperation::await);
        assertThat(replica.disk().space().availableBytes()).isBetween(1L, CAPACITY / 20L);
        cluster.healAndVerify();
    }

    @Test
    void aCommitBringsNoDataToAFullDisk() {
        cluster.put("first", "v");
        SimDaemon primary = cluster.primaryOf("first");
        cluster.beforeNext(PrimaryMessage.Repop.class, begin -> primary.disk().setCapacity(1));
        // Less than two chunks, so nothing is staged.
        assertThatThrownBy(() -> cluster.put("late", "x".repeat(8000))).isInstanceOf(NacreException.Full.class);
    }

    @Test
    void aRetryOfAnAppliedWriteGetsItsResult() {
        cluster.put("log", "a");
        SimClient client = cluster.client();
        SimDaemon primary = cluster.primaryOf("log");
        cluster.beforeNext(FollowerMessage.Ack.class, ack -> {
            cluster.osds().forEach(osd -> osd.disk().setCapacity(1));
            primary.kill();
        });
        client.append("log", "b").awaitSuccess();
        assertThatThrownBy(() -> client.append("log", "c").awaitSuccess()).isInstanceOf(NacreException.Full.class);
        assertThat(cluster.get("log")).isEqualTo("ab");
    }

    @Test
    void aRecoveryWaitsForRoom() {
        SimDaemon target = cluster.actingOf("o0").get(2);
        target.wipe();
        IntStream.range(0, 90).forEach(i -> cluster.put("o" + i, TEXT));
        target.disk().setCapacity(CAPACITY);
        target.restart();
        cluster.runFor(Duration.ofSeconds(25));
        assertThat(levelOf(target)).isEqualTo(Fullness.BACKFILL_FULL);
        assertThat(cluster.status().problems()).anyMatch(problem -> problem.contains("waiting for space on " + target));
        cluster.put("meanwhile", TEXT);
        target.disk().setCapacity(2 * CAPACITY);
        cluster.healAndVerify();
    }

    @Test
    void aPgBelowMinSizeIsRecoveredOntoACrowdedOsd() {
        List<SimDaemon> acting = cluster.actingOf("o0");
        IntStream.range(0, 50).forEach(i -> cluster.put("o" + i, TEXT));
        SimDaemon target = acting.get(2);
        crowd(target);
        target.kill();
        cluster.put("missed", "v1");
        acting.get(1).kill();
        cluster.command(new Command.SetConfig("recovery-paused", "on"));
        target.restart();
        cluster.runFor(Duration.ofSeconds(15));
        assertThat(cluster.status().problems())
                .anyMatch(problem -> problem.contains("not serving") && problem.contains("recovery resume"));

        cluster.command(new Command.SetConfig("recovery-paused", "off"));
        assertThat(cluster.get("missed")).isEqualTo("v1");
    }

    @Test
    void aTargetDropsTheChunksOfAnObjectThatDidNotFit() {
        SimDaemon target = cluster.actingOf("o0").get(2);
        cluster.put("o0", TEXT);
        target.kill();
        cluster.put("large", TEXT.repeat(90));
        target.disk().setCapacity(CAPACITY);
        target.restart();
        cluster.runUntil("it is crowded", () -> levelOf(target) == Fullness.BACKFILL_FULL);

        cluster.client().remove("large").awaitSuccess();
        cluster.put("o1", TEXT);
        cluster.runUntilClean();
        assertThat(levelOf(target)).isEqualTo(Fullness.ROOMY);
    }

    @Test
    void aCrowdedOsdThatMissedASplitIsStillEmptied() {
        SimDaemon target = cluster.actingOf("o0").get(2);
        IntStream.range(0, 7).forEach(i -> cluster.put("o" + i, TEXT.repeat(9)));
        crowd(target);
        target.kill();
        cluster.command(new Command.SetPool(SimCluster.POOL, "pgs", "8"));
        cluster.runUntil("the pool splits", () -> cluster.pool().pgs().size() == 8);
        IntStream.range(0, 7).forEach(i -> cluster.client().remove("o" + i).awaitSuccess());
        IntStream.range(0, 60).forEach(i -> cluster.put("small" + i, "x"));

        target.restart();
        cluster.runUntilClean();
        assertThat(levelOf(target)).isEqualTo(Fullness.ROOMY);
    }

    @Test
    void aCrowdedOsdDoesNotPauseWhileItHasSomethingToDelete() {
        cluster.command(new Command.SetPool(SimCluster.POOL, "log-entries", "0"));
        cluster.command(new Command.SetPool(SimCluster.POOL, "backfill", "full"));
        SimDaemon target = cluster.actingOf("o0").get(2);
        IntStream.range(0, 600).forEach(i -> cluster.put("o" + i, "x"));
        IntStream.range(0, 6).forEach(i -> cluster.put("kept" + i, TEXT.repeat(90)));
        crowd(target);
        target.kill();
        IntStream.range(0, 600).forEach(i -> cluster.client().remove("o" + i).awaitSuccess());
        IntStream.range(0, 6).forEach(i -> cluster.put("new" + i, "x"));
        long before = target.disk().space().usedBytes();

        target.restart();
        cluster.runFor(Duration.ofSeconds(8));
        target.disk().reclaim();
        assertThat(levelOf(target)).isEqualTo(Fullness.BACKFILL_FULL);
        assertThat(before - target.disk().space().usedBytes())
                .as("about 70 bytes an object")
                .isGreaterThan(600 * 60);
    }

    private void crowd(SimDaemon osd) {
        // Garbage would be reclaimed at once, and the OSD would not stay crowded.
        cluster.runFor(Duration.ofSeconds(1));
        osd.disk().reclaim();
        osd.disk().setCapacity(osd.disk().space().usedBytes() * 100 / 91);
        cluster.runUntil("it is crowded", () -> levelOf(osd) == Fullness.BACKFILL_FULL);
    }

    @Test
    void aFullOsdThatMissedTheRemovalsIsEmptiedByItsRecovery() {
        SimDaemon replica = cluster.actingOf("o0").get(2);
        replica.disk().setCapacity(CAPACITY);
        int count = fill();
        replica.kill();
        for (int i = 0; i < count / 2; i++) {
            cluster.client().remove("o" + i).awaitSuccess();
        }
        cluster.put("new", TEXT);
        cluster.healAndVerify();
        assertThat(cluster.actingOf("new")).contains(replica);
    }
}
