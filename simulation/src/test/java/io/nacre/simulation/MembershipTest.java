package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.store.OsdStore;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.FromOsd;
import java.time.Duration;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** OSDs leave and return, and pools change their PG count, under clients that must not notice. */
class MembershipTest {
    private static SimCluster filled(long seed, int osds) {
        SimCluster cluster = SimCluster.withSeed(seed).osds(osds).pool("pgs", 4).start();
        IntStream.range(0, 20).forEach(i -> cluster.put("o" + i, "v" + i));
        return cluster;
    }

    private static boolean holds(SimCluster cluster, int osd) {
        return cluster.pool().pgs().stream().anyMatch(pg -> pg.lists(osd));
    }

    /** Keeps appends in flight, all of which must apply. Returns the longest that a batch took. */
    private static Duration writeUntil(SimCluster cluster, BooleanSupplier done) {
        long longestNs = 0;
        for (int step = 0; !done.getAsBoolean(); step++) {
            assertThat(step).isLessThan(3000);
            long startNs = cluster.world().nowNs();
            List<SimOperation> writes = IntStream.range(0, 4)
                    .mapToObj(i -> cluster.client().append("w" + i, "x"))
                    .toList();
            writes.forEach(SimOperation::awaitSuccess);
            longestNs = Math.max(longestNs, cluster.world().nowNs() - startNs);
            cluster.runFor(Duration.ofMillis(5));
        }
        return Duration.ofNanos(longestNs);
    }

    @Test
    void writesInFlightApplyOnceAcrossSplitsAndMerges() {
        SimCluster cluster = filled(1, 4);
        for (int pgs : List.of(16, 4)) {
            cluster.command(new Command.SetPool(SimCluster.POOL, "pgs", "" + pgs));
            writeUntil(cluster, () -> cluster.pool().pgs().size() == pgs);
        }
        cluster.healAndVerify();
    }

    @Test
    void aTreeTooLowToSplitGrowsFirst() {
        SimCluster cluster = SimCluster.withSeed(1).pool("tree-height", 0).start();
        IntStream.range(0, 300).forEach(i -> cluster.put("o" + i, "v"));
        cluster.runFor(Duration.ofSeconds(2));
        List<Integer> pgsOnceGrown = new ArrayList<>();
        cluster.beforeNext(
                delivery -> delivery.message() instanceof FromOsd.Heartbeat beat
                        && beat.reports().stream().anyMatch(report -> report.treeHeight() == 3),
                beat -> pgsOnceGrown.add(cluster.pool().pgs().size()));

        cluster.command(new Command.SetPool(SimCluster.POOL, "pgs", "8"));
        cluster.runFor(Duration.ofSeconds(5));
        assertThat(pgsOnceGrown).containsExactly(1);
        assertThat(cluster.pool().pgs()).hasSize(8);
        cluster.healAndVerify();
    }

    @Test
    void anOsdThatMissedMergesGetsNoLargerTreeThanItsPartsHad() {
        SimCluster cluster = SimCluster.withSeed(1)
                .osds(12)
                .pool("pgs", 16)
                .pool("tree-height", 6)
                .start();
        IntStream.range(0, 60).forEach(i -> cluster.put("o" + i, "v"));
        SimDaemon absent = cluster.primaryOf("o0");
        long held = cluster.pool().pgs().stream()
                .filter(pg -> pg.lists(absent.id()))
                .count();
        OsdStore store = new OsdStore(absent.disk().durableCopy().open(Runnable::run));
        List<PgStore> parts = store.open();

        PgStore merged = store.merge(parts, new PgId(cluster.pool().id(), 0, 0), false, 99, 8);

        assertThat((long) merged.tree().nodes().leafCount()).isLessThan(2 * held * 64);
        assertThat(store.open())
                .singleElement()
                .extracting(copy -> copy.tree().root())
                .isEqualTo(parts.stream().mapToLong(part -> part.tree().root()).reduce(0, (a, b) -> a ^ b));
    }

    @Test
    void aPgThatMissedNothingNeedsNoRecoverySlot() {
        SimCluster cluster = filled(1, 3);
        cluster.command(new Command.SetPool(SimCluster.POOL, "log-entries", "0"));
        cluster.command(new Command.SetConfig("max-backfills", "1"));
        cluster.command(new Command.SetConfig("recovery-rate", "1000"));
        SimDaemon absent = cluster.osds().get(2);
        absent.kill();
        cluster.put("o0", "x".repeat(60_000));
        List<Delivery> reservations = new ArrayList<>();
        IntStream.range(0, 4)
                .forEach(pg -> cluster.beforeNext(
                        delivery -> delivery.message() instanceof ToFollower sent
                                && sent.body() instanceof PrimaryMessage.Reserve
                                && sent.pg().index() == pg,
                        reservations::add));

        absent.restart();
        cluster.runFor(Duration.ofSeconds(5));
        assertThat(reservations).hasSize(1);
        assertThat(cluster.status().pgs()).filteredOn(pg -> !pg.clean()).hasSize(1);
    }

    @Test
    void aGracefulStopWaitsOutNoLeaseAndThePrimaryReturnsUnderLoad() {
        SimCluster cluster = filled(2, 3);
        cluster.runFor(Duration.ofSeconds(2));
        SimDaemon primary = cluster.primaryOf("w0");
        cluster.world().schedule(Duration.ofMillis(50), primary::stop);
        assertThat(writeUntil(cluster, () -> !primary.process().isRunning())).isLessThan(Duration.ofMillis(300));
        primary.restart();
        writeUntil(
                cluster,
                () -> cluster.primaryOf("w0").equals(primary)
                        && cluster.status().clean());
        cluster.healAndVerify();
    }

    @Test
    void anOsdThatStaysDownGoesOutUnlessNooutAndComesBackIn() {
        SimCluster cluster = filled(3, 4);
        cluster.command(new Command.SetConfig("down-out-interval", "5s"));
        cluster.command(new Command.SetConfig("noout", "on"));
        cluster.osds().get(0).kill();
        cluster.runFor(Duration.ofSeconds(8));
        assertThat(cluster.status().problems()).anyMatch(problem -> problem.endsWith("it stays in, as noout is on"));
        cluster.command(new Command.SetConfig("noout", "off"));
        cluster.runUntilClean();
        assertThat(holds(cluster, 0)).isFalse();

        cluster.osds().get(1).kill();
        cluster.runFor(Duration.ofSeconds(8));
        assertThat(cluster.status().problems()).anyMatch(problem -> problem.contains("has no other place"));
        cluster.healAndVerify();
        assertThat(cluster.map().osds()).allMatch(OsdInfo::in);
    }

    @Test
    void aRemovedOsdCannotBootBack() {
        SimCluster cluster = filled(4, 4);
        cluster.command(new Command.Drain(3));
        cluster.runUntilClean();
        cluster.command(new Command.RemoveOsd(3));
        cluster.osds().get(3).kill();
        cluster.osds().get(3).restart();
        cluster.runFor(Duration.ofSeconds(3));
        assertThat(cluster.map().osd(3)).isNull();
        assertThat(cluster.status().problems()).anyMatch(problem -> problem.startsWith("osd.3 was removed"));
        assertThat(cluster.get("o7")).isEqualTo("v7");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void theEtaAtHalfwayIsWithinAQuarter(int seed) {
        SimCluster cluster = filled(seed, 3);
        cluster.command(new Command.SetPool(SimCluster.POOL, "log-entries", "0"));
        cluster.osds().get(2).wipe();
        IntStream.range(0, 300).forEach(i -> cluster.put("big" + i, "x".repeat(2000)));
        cluster.command(new Command.SetConfig("recovery-rate", "10k"));
        cluster.command(new Command.SetConfig("recovery-paused", "on"));
        cluster.osds().get(2).restart();
        cluster.runFor(Duration.ofSeconds(3));
        assertThat(cluster.status().recovery().objectsLeft()).isEqualTo(320);
        assertThat(cluster.status().problems()).anyMatch(problem -> problem.contains("recovery resume"));
        cluster.command(new Command.SetConfig("recovery-paused", "off"));
        // Reports come in steps of several objects, so one reading says as much about its moment as about the estimate.
        var foretoldEnds = new DoubleSummaryStatistics();
        long startNs = cluster.world().nowNs();
        for (var left = cluster.status().recovery();
                left.objectsLeft() > 150;
                left = cluster.status().recovery()) {
            if (left.objectsLeft() <= 160) {
                foretoldEnds.accept(cluster.world().nowNs() / 1e9 + left.etaSeconds());
            } else {
                startNs = cluster.world().nowNs();
            }
            cluster.runFor(Duration.ofMillis(200));
        }
        double eta = foretoldEnds.getAverage() - startNs / 1e9;
        cluster.runUntil(
                "all is recovered",
                () -> cluster.pool().pgs().stream().allMatch(pg -> pg.acting().size() == 3));
        assertThat(eta / ((cluster.world().nowNs() - startNs) / 1e9)).isBetween(0.75, 1.25);
    }

    @Test
    void nooutIsAWarningAndAProtectedPoolStays() {
        SimCluster cluster = SimCluster.withSeed(1).pool("protected", "on").start();
        cluster.command(new Command.SetConfig("noout", "on"));
        assertThat(cluster.status().health()).isEqualTo(ClusterStatus.Health.WARN);
        assertThat(cluster.status().problems()).singleElement().asString().startsWith("noout is on");
        assertThatThrownBy(() -> cluster.command(new Command.RemovePool(SimCluster.POOL)))
                .hasMessageContaining("protected off");
    }
}
