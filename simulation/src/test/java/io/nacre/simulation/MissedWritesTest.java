package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.RecoveryRecord;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Objects that a target is known to lack are pushed without a listing. Each test ends by comparing the replicas. */
class MissedWritesTest {
    private final SimCluster cluster = SimCluster.withSeed(7).osds(3).start();
    private final SimDaemon target = cluster.actingOf("a").get(2);
    private final AtomicBoolean listed = new AtomicBoolean();

    /** All in one PG. */
    private final List<String> names = IntStream.range(0, 1000)
            .mapToObj(i -> "object-" + i)
            .filter(name -> pg(name) == pg("a"))
            .limit(3)
            .toList();

    @ParameterizedTest
    @ValueSource(strings = {"0", "20"})
    void anOverwriteIsPushedWithoutAListing(String logEntries) {
        missAnOverwrite(logEntries);

        assertThat(heal().pushed()).isEqualTo(1);
        assertThat(listed).isFalse();
    }

    @Test
    void aDeletionBehindAnOverwriteInItsLeafIsFoundByTheNextPass() {
        missAnOverwrite("0");
        cluster.client().remove(names.get(1)).await();

        RecoveryRecord record = heal();

        assertThat(List.of(record.pushed(), record.deleted())).containsExactly(1L, 1L);
        assertThat(listed).isTrue();
    }

    @Test
    void aTargetThatWasInMidRecoveryIsAsked() {
        missAnOverwrite("0");
        cluster.put(names.get(1), "v2");
        cluster.command(new Command.SetConfig("recovery-rate", "1"));
        target.restart();
        cluster.runUntilNext(FollowerMessage.Stored.class);
        target.kill();
        cluster.command(new Command.SetConfig("recovery-rate", "0"));

        heal();

        assertThat(listed).isTrue();
    }

    private void missAnOverwrite(String logEntries) {
        cluster.command(new Command.SetPool(SimCluster.POOL, "log-entries", logEntries));
        cluster.command(new Command.SetPool(SimCluster.POOL, "tree-height", "0"));
        names.forEach(name -> cluster.put(name, "v1"));
        target.kill();
        cluster.put(names.get(0), "v2");
    }

    private RecoveryRecord heal() {
        cluster.beforeNext(PrimaryMessage.Listing.class, listing -> listed.set(true));
        target.restart();
        cluster.healAndVerify();
        return ((Answer.History) cluster.command(new Command.GetHistory()))
                .records().stream()
                        .filter(record -> record.pg().index() == pg("a"))
                        .reduce((earlier, later) -> later)
                        .orElseThrow();
    }

    private int pg(String name) {
        return cluster.pool().pgOf(ObjectName.of(name).hash()).index();
    }
}
