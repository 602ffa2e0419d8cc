package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.Layout;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.storage.Column;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Trouble with one object or one disk must hold up nothing else, and must not last. */
class StuckRecoveryTest {
    @Test
    void aPrimaryThatCannotPassOnAWriteInFlightStepsOutAndReturns() {
        SimCluster cluster = SimCluster.withSeed(11).start();
        cluster.put("photo", "v1");
        List<SimDaemon> acting = cluster.actingOf("photo");
        acting.get(1).holdSyncs();
        acting.get(2).holdSyncs();
        cluster.client().put("photo", "v2");
        cluster.runUntilNext(PrimaryMessage.Repop.class);
        acting.get(1).crashLosingUnsyncedWrites();
        acting.get(2).crashLosingUnsyncedWrites();
        rot(acting.get(0), "photo");
        acting.get(1).restart();
        acting.get(2).restart();
        cluster.runUntilNext(FromOsd.SteppingOut.class);
        cluster.healAndVerify();
        assertThat(cluster.actingOf("photo")).hasSize(3);
    }

    @Test
    void anObjectThatNoMemberCanReadHoldsUpOnlyItsOwnPg() {
        SimCluster cluster = SimCluster.withSeed(11).pool("pgs", 8).start();
        cluster.command(new Command.SetConfig("max-backfills", "1"));
        List<SimDaemon> acting = cluster.actingOf("photo");
        acting.get(2).kill();
        IntStream.range(0, 40).forEach(i -> cluster.put("o" + i, "x"));
        cluster.put("photo", "v1");
        rot(acting.get(0), "photo");
        rot(acting.get(1), "photo");
        acting.get(2).restart();
        cluster.runFor(Duration.ofSeconds(10));
        assertThat(cluster.status().pgs()).filteredOn(pg -> !pg.clean()).hasSize(1);
        cluster.put("photo", "v2");
        cluster.healAndVerify();
    }

    @Test
    void aCongestedTargetIsSentNoMoreThanTheWindow() {
        SimCluster cluster = SimCluster.withSeed(11).start();
        SimDaemon target = cluster.actingOf("photo").get(2);
        target.kill();
        IntStream.range(0, 40).forEach(i -> cluster.put("o" + i, "x".repeat(4000)));
        target.restart();
        target.disk().congest(true);
        cluster.runFor(Duration.ofSeconds(5));
        assertThat(ReplicationRulesTest.entries(target, "meta")).isBetween(1, 8);
        cluster.healAndVerify();
    }

    @Test
    void theChunksOfAnUploadWhoseClientDiedAreSweptAway() {
        SimCluster cluster = SimCluster.withSeed(11).start();
        SimClient uploader = cluster.addClient("uploader", Duration.ofSeconds(30));
        SimDaemon replica = cluster.actingOf("photo").get(1);
        uploader.put("photo", "x".repeat(90_000));
        cluster.runUntil("chunks are staged", () -> ReplicationRulesTest.entries(replica, "staged") > 0);
        uploader.process().crash(true);
        cluster.runFor(Duration.ofSeconds(5));
        assertThat(ReplicationRulesTest.entries(replica, "data")).isZero();
    }

    @Test
    void aPausedRecoveryHoldsNoWrite() {
        SimCluster cluster = SimCluster.withSeed(11).start();
        SimDaemon target = cluster.actingOf("photo").get(2);
        target.kill();
        cluster.put("photo", "x".repeat(90_000));
        cluster.command(new Command.SetConfig("recovery-rate", "8192"));
        target.restart();
        // Each pass ends with the object changed, so that the third holds its writes.
        for (int pass = 1; pass < 3; pass++) {
            cluster.runUntilNext(PrimaryMessage.Offer.class);
            cluster.client().append("photo", "y".repeat(5000)).awaitSuccess();
        }
        cluster.runUntilNext(PrimaryMessage.Offer.class);
        cluster.command(new Command.SetConfig("recovery-paused", "on"));

        cluster.client().append("photo", "z").awaitSuccess();
        assertThat(cluster.actingOf("photo")).hasSize(2);
        cluster.command(new Command.SetConfig("recovery-paused", "off"));
        cluster.healAndVerify();
    }

    private static void rot(SimDaemon osd, String name) {
        Column data = Layout.COLUMNS.stream()
                .filter(column -> column.name().equals("data"))
                .findFirst()
                .orElseThrow();
        for (byte[] key : List.copyOf(osd.disk().contents(data).keySet())) {
            if (new String(key, StandardCharsets.ISO_8859_1).endsWith(name)) {
                osd.disk().damage(data, key, new byte[] {1});
            }
        }
    }
}
