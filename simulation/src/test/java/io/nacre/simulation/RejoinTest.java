package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.FromOsd;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RejoinTest {
    /** Its old connections break as it thaws, and it leads again some seconds later, as after a hold-down. */
    @ParameterizedTest
    @ValueSource(ints = {1500, 2000, 2500, 3000})
    void aThawedOsdDoesNotBlameItsPeersForOldFailures(int delayMillis) {
        SimCluster cluster = SimCluster.withSeed(7).osds(3).start();
        SimDaemon osd = cluster.primaryOf("a");
        osd.freeze();
        cluster.runFor(Duration.ofSeconds(5));
        var blamed = new AtomicBoolean();
        cluster.beforeNext(FromOsd.Unreachable.class, plea -> blamed.set(true));
        cluster.command(new Command.SetConfig("recovery-paused", "on"));
        osd.thaw();
        cluster.runFor(Duration.ofMillis(delayMillis));
        cluster.command(new Command.SetConfig("recovery-paused", "off"));

        cluster.runFor(Duration.ofSeconds(10));

        assertThat(cluster.primaryOf("a")).isEqualTo(osd);
        assertThat(blamed).isFalse();
    }
}
