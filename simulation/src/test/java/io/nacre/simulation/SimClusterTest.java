package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.fakes.MemoryDisk;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.Layout;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.monitor.Command;
import io.nacre.simulation.history.Result;
import io.nacre.storage.Column;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The scenario API, and that its checks can fail. */
class SimClusterTest {
    private final SimCluster cluster = SimCluster.withSeed(7).osds(4).start();

    @Test
    void anAcknowledgedWriteSurvivesTheLossOfItsPrimary() {
        cluster.put("photo", "v1");
        cluster.primaryOf("photo").crashLosingUnsyncedWrites();
        assertThat(cluster.get("photo")).isEqualTo("v1");
        cluster.healAndVerify();
    }

    @Test
    void aBackfillSurvivesTheCrashOfItsTarget() {
        cluster.command(new Command.SetPool(SimCluster.POOL, "log-entries", "0"));
        SimDaemon target = cluster.actingOf("photo").get(2);
        target.kill();
        cluster.put("photo", "v1");
        cluster.beforeNext(PrimaryMessage.Push.class, push -> target.crashLosingUnsyncedWrites());
        target.restart();
        cluster.runUntilNext(PrimaryMessage.Push.class);
        assertThat(target.process().isRunning()).isFalse();
        cluster.healAndVerify();
        assertThat(cluster.actingOf("photo")).contains(target);
    }

    @Test
    void aWriteWaitsForTheSlowestDisk() {
        SimDaemon replica = cluster.actingOf("photo").get(2);
        replica.holdSyncs();
        SimOperation put = cluster.client().put("photo", "v1");
        cluster.runUntilNext(PrimaryMessage.Repop.class);
        cluster.runFor(Duration.ofSeconds(1));
        assertThat(put.isDone()).isFalse();
        replica.releaseSyncs();
        assertThat(put.await()).isInstanceOf(Result.Applied.class);
    }

    @Test
    void aMemberThatLosesAnAcknowledgedWriteIsCaught() {
        cluster.put("photo", "v1");
        MemoryDisk disk = cluster.actingOf("photo").get(1).disk();
        disk.damage(column("meta"), disk.contents(column("meta")).firstKey(), null);
        assertThatThrownBy(cluster::healAndVerify)
                .isInstanceOf(Violation.class)
                .hasMessageContaining("hold every acknowledged write");
    }

    @Test
    void aTreeThatDriftsFromItsStoreIsCaught() {
        cluster.put("photo", "v1");
        MemoryDisk disk = cluster.actingOf("photo").get(1).disk();
        disk.contents(column("tree")).keySet().stream()
                .toList()
                .forEach(leaf -> disk.damage(column("tree"), leaf, null));
        assertThatThrownBy(cluster::healAndVerify)
                .isInstanceOf(Violation.class)
                .hasMessageContaining("each tree matches");
    }

    @Test
    void twoMapsForOneEpochAreCaught() {
        ClusterMap map = cluster.map();
        var rival = new ClusterMap(
                map.clusterId(),
                map.epoch(),
                map.lineage(),
                map.lastPoolId(),
                map.monitors(),
                map.osds(),
                List.of(),
                map.topology(),
                map.config());
        assertThatThrownBy(() -> cluster.observer.maps.record("mon.1", rival)).isInstanceOf(Violation.class);
    }

    private static Column column(String name) {
        return Layout.COLUMNS.stream()
                .filter(column -> column.name().equals(name))
                .findFirst()
                .orElseThrow();
    }
}
