package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.FromOsd;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SickDiskTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void aHungDiskIsNamedAndWritesGoOn(int seed) {
        DisasterFaults.hangDisk(SimCluster.withSeed(seed).start(), "a");
    }

    @Test
    void aHungDiskThatMinSizeNeedsStaysUpAndIsAnError() {
        SimCluster cluster = SimCluster.withSeed(1).pool("min-size", 3).start();
        cluster.put("a", "1");
        SimDaemon replica = cluster.actingOf("a").get(2);
        replica.holdSyncs();
        cluster.runFor(Duration.ofSeconds(10));

        assertThat(cluster.status().health()).isEqualTo(ClusterStatus.Health.ERROR);
        assertThat(cluster.status().problems()).singleElement().asString().startsWith(replica + " cannot do its work");
        assertThat(cluster.get("a")).isEqualTo("1");
        cluster.healAndVerify();
    }

    @Test
    void aSlowDiskIsNeverMarkedDown() {
        SimCluster cluster = SimCluster.withSeed(1).start();
        SimDaemon slow = cluster.actingOf("a").get(1);
        int interval = cluster.pgOf("a").interval();
        slow.setSlowestSync(Duration.ofMillis(4500));
        IntStream.range(0, 40).forEach(i -> cluster.put("a", "v" + i));
        assertThat(cluster.pgOf("a").interval()).isEqualTo(interval);
    }

    @Test
    void aDiskWhoseEverySyncStallsStaysOut() {
        SimCluster cluster = SimCluster.withSeed(1).start();
        SimDaemon sick = cluster.actingOf("a").get(1);
        int boot = cluster.map().osd(sick.id()).boot();
        for (int i = 0; i < 20; i++) {
            sick.holdSyncs();
            cluster.runFor(Duration.ofMillis(6500));
            sick.releaseSyncs();
            cluster.runFor(Duration.ofMillis(10));
        }
        assertThat(cluster.map().osd(sick.id()).boot()).isEqualTo(boot);
        assertThat(cluster.map().isUp(sick.id())).isFalse();
        cluster.healAndVerify();
    }

    @Test
    void aPausedProcessDoesNotBlameItsDisk() {
        SimCluster cluster = SimCluster.withSeed(1).start();
        SimDaemon osd = cluster.osds().get(0);
        List<Delivery> blamed = new ArrayList<>();
        cluster.beforeNext(FromOsd.Impaired.class, blamed::add);
        osd.holdSyncs();
        cluster.runFor(Duration.ofMillis(1500));
        osd.freeze();
        cluster.runFor(Duration.ofSeconds(20));
        osd.thaw();
        cluster.runFor(Duration.ofSeconds(1));
        cluster.healAndVerify();
        assertThat(blamed).isEmpty();
    }

    @Test
    void aLeadingMonitorWhoseDiskHangsIsNamedAndReplaced() {
        SimCluster cluster = SimCluster.withSeed(1).monitors(3).start();
        SimDaemon leader = cluster.daemonNamed(cluster.status().leader()).orElseThrow();
        leader.holdSyncs();
        cluster.command(new Command.SetConfig("scrub-rate", "1M"));
        cluster.runFor(Duration.ofSeconds(10));

        assertThat(cluster.status().leader()).isNotNull().isNotEqualTo(leader.name());
        assertThat(cluster.status().problems()).singleElement().asString().startsWith(leader + " cannot do its work");
        leader.releaseSyncs();
        cluster.runFor(Duration.ofSeconds(3));
        assertThat(cluster.status().problems()).isEmpty();
    }

    @Test
    void aDiskThatHangsBeforeTheBootIsNamed() {
        SimCluster cluster = SimCluster.withSeed(1).start();
        SimDaemon osd = cluster.osds().get(0);
        osd.kill();
        osd.holdSyncs();
        osd.restart();
        cluster.runFor(Duration.ofSeconds(10));
        assertThat(cluster.status().problems())
                .anyMatch(problem -> problem.startsWith("osd.0 runs, but cannot do its work"));
        cluster.healAndVerify();
    }
}
