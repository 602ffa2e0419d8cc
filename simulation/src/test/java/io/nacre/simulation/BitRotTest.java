package io.nacre.simulation;

import static io.nacre.osd.store.DamageInjector.How.DROP;
import static io.nacre.osd.store.DamageInjector.How.FLIP;
import static io.nacre.osd.store.DamageInjector.How.FORGET;
import static io.nacre.osd.store.DamageInjector.How.LEAF;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.nacre.client.NacreException;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.store.DamageInjector;
import io.nacre.osd.store.OfflineStore;
import io.nacre.osd.store.OsdStore;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.AuditResult;
import io.nacre.protocol.monitor.ClusterStatus.Health;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ScrubFault;
import io.nacre.protocol.object.ScrubFault.Kind;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** One scenario for each repair rule of docs/internals/integrity.md. */
class BitRotTest {
    private static final int CHUNK = 4096;
    private static final String LARGE = "a".repeat(CHUNK) + "b".repeat(CHUNK) + "c".repeat(CHUNK);
    private static final Duration MOMENT = Duration.ofSeconds(3);

    private final SimCluster cluster =
            SimCluster.withSeed(4).pool("tree-height", 4).start();
    private final List<SimDaemon> acting = cluster.actingOf("photo");
    private final SimDaemon primary = acting.get(0);
    private final SimDaemon second = acting.get(1);
    private final SimDaemon third = acting.get(2);

    @BeforeEach
    void fill() {
        IntStream.range(0, 40).forEach(i -> cluster.put("other-" + i, "v" + i));
        cluster.put("photo", LARGE);
    }

    @AfterEach
    void nothingStaysDamaged() {
        cluster.heal();
        cluster.runUntilClean();
        SimScrubs.requireSound(cluster);
        cluster.healAndVerify();
        assertThat(cluster.status().problems()).isEmpty();
    }

    @Test
    void aBadChunkOnThePrimaryIsServedFromAReplicaAndRepaired() {
        rot(primary, "photo", FLIP, CHUNK);
        rot(primary, "other-1", FLIP, 0);
        assertThat(cluster.get("photo")).isEqualTo(LARGE);
        assertThat(cluster.get("other-1")).isEqualTo("v1");
    }

    @Test
    void aSplitThatMustListItsObjectsDoesNotHideADroppedOne() {
        cluster.command(new Command.SetPool(SimCluster.POOL, "tree-height", "0"));
        cluster.runFor(MOMENT);
        third.kill();
        cluster.put("other-1", "newer");
        rot(primary, "photo", DROP, 0);
        cluster.command(new Command.SetConfig("scrub-repair", "off"));
        cluster.command(new Command.SetPool(SimCluster.POOL, "pgs", "2"));
        cluster.runFor(MOMENT);
        assertThat(cluster.get("photo")).isEqualTo(LARGE);
        cluster.command(new Command.SetConfig("scrub-repair", "on"));
    }

    @Test
    void withEveryCopyBadTheErrorNamesTheObject() {
        acting.forEach(osd -> rot(osd, "photo", FLIP, CHUNK));
        cluster.client().expectsDamage = true;
        assertThatThrownBy(() -> cluster.get("photo"))
                .isInstanceOf(NacreException.Damaged.class)
                .hasMessageContaining("photo");
        cluster.runFor(MOMENT);
        assertThat(cluster.status().health()).isEqualTo(Health.ERROR);
        assertThat(cluster.status().clean()).isTrue();
        assertThat(SimScrubs.deep(cluster, true)).hasSize(3).noneMatch(ScrubFault::repaired);
        assertThat(cluster.status().problems()).singleElement().asString().contains("--deep --repair");
        cluster.put("photo", "again");
    }

    @Test
    void aLargeObjectThatIsPartlyBadOnEachReplicaIsRebuiltFromTheGoodChunks() {
        for (int i = 0; i < 3; i++) {
            rot(acting.get(i), "photo", FLIP, (long) i * CHUNK);
            rot(acting.get(i), "photo", FLIP, (i + 1L) % 3 * CHUNK);
        }
        assertThat(SimScrubs.deep(cluster, true)).hasSize(3).allMatch(ScrubFault::repaired);
        assertThat(cluster.get("photo")).isEqualTo(LARGE);
    }

    @Test
    void anObjectThatThePrimaryDroppedIsNeverReportedMissing() {
        rot(primary, "photo", DROP, 0);
        assertThat(cluster.get("photo")).isEqualTo(LARGE);
    }

    @Test
    void aMerkleBackfillDoesNotDeleteWhatThePrimaryDropped() {
        recoverFromAPrimaryThatDropped("0");
    }

    @Test
    void aLogRecoveryDoesNotDeleteWhatThePrimaryDropped() {
        recoverFromAPrimaryThatDropped("1000");
    }

    private void recoverFromAPrimaryThatDropped(String logEntries) {
        cluster.command(new Command.SetPool(SimCluster.POOL, "log-entries", logEntries));
        third.kill();
        cluster.put("photo", "v2");
        rot(primary, "photo", DROP, 0);
        third.restart();
        cluster.runUntilClean();
        assertThat(((Answer.History) cluster.command(new Command.GetHistory())).records())
                .isNotEmpty()
                .allMatch(record -> record.deleted() == 0);
        assertThat(SimScrubs.deep(cluster, false)).isEmpty();
        assertThat(cluster.get("photo")).isEqualTo("v2");
    }

    @Test
    void aCatchUpDoesNotPassADroppedObjectOnAsRemoved() {
        List<SimDaemon> replicas = List.of(second, third);
        replicas.forEach(SimDaemon::holdSyncs);
        cluster.client().put("photo", "in flight");
        cluster.runFor(Duration.ofMillis(100));
        rot(primary, "photo", DROP, 0);
        replicas.forEach(SimDaemon::crashLosingUnsyncedWrites);
        replicas.forEach(SimDaemon::restart);
        assertThat(cluster.get("photo")).isIn(LARGE, "in flight");
        cluster.heal();
        cluster.runUntilClean();
        SimScrubs.deep(cluster, true);
    }

    @Test
    void restoringADroppedObjectLeavesTheRootAlone() {
        rot(second, "photo", DROP, 0);
        cluster.beforeNext(
                delivery -> delivery.message() instanceof ToFollower sent
                        && sent.body() instanceof PrimaryMessage.Examine examine
                        && examine.query() instanceof ScrubQuery.Conclude,
                conclude -> assertThat(new OfflineStore(new DurableView(second.disk()).copy())
                                .verify()
                                .faults())
                        .noneMatch(fault -> fault.contains("leaf")));
        assertThat(SimScrubs.deep(cluster, true))
                .containsExactly(new ScrubFault("photo", second.id(), Kind.MISSING, true));
    }

    @Test
    void aRemovalOfADroppedObjectDoesNotLeaveTheRootOfAStaleCopy() {
        third.kill();
        cluster.put("other-0", "the third has left");
        cluster.command(new Command.SetConfig("scrub-repair", "off"));
        rot(second, "photo", DROP, 0);
        long stale = root(second);
        cluster.client().remove("photo").awaitSuccess();
        assertThat(root(second)).isNotEqualTo(stale);
        SimScrubs.deep(cluster, true);
    }

    @Test
    void norDoesItsRemovalAfterItWasWrittenAgain() {
        third.kill();
        cluster.put("other-0", "the third has left");
        cluster.command(new Command.SetConfig("scrub-repair", "off"));
        rot(second, "photo", DROP, 0);
        long stale = root(second);

        cluster.put("photo", "again");
        cluster.client().remove("photo").awaitSuccess();

        assertThat(root(second)).isNotEqualTo(stale);
        SimScrubs.deep(cluster, true);
    }

    private static long root(SimDaemon osd) {
        return new OsdStore(new DurableView(osd.disk()).copy())
                .open()
                .get(0)
                .tree()
                .root();
    }

    @Test
    void aScrubNamesADriftedLeafAndMendsItOnlyWhenAsked() {
        rotAtRest(second, "photo", LEAF);
        assertThat(SimScrubs.deep(cluster, false)).containsExactly(new ScrubFault(null, second.id(), Kind.TREE, false));
        assertThat(cluster.status().health()).isEqualTo(Health.WARN);
        assertThat(SimScrubs.deep(cluster, true)).containsExactly(new ScrubFault(null, second.id(), Kind.TREE, true));
    }

    @Test
    void anAuditNamesWhatDiffersAndHasItRepaired() {
        rotAtRest(primary, "other-7", FORGET);
        rotAtRest(third, "photo", LEAF);
        for (Command.Audit audit : List.of(new Command.Audit(false, false), new Command.Audit(false, true))) {
            assertThat(((AuditResult) cluster.command(audit)).mismatches())
                    .extracting(AuditResult.Mismatch::object, AuditResult.Mismatch::osds)
                    .containsExactlyInAnyOrder(
                            tuple("other-7", List.of(primary.id())), tuple(null, List.of(third.id())));
        }
        cluster.runFor(MOMENT);
        assertThat(cluster.get("other-7")).isEqualTo("v7");
    }

    @Test
    void anAuditSkipsAPgThatDoesNotAnswer() {
        cluster.beforeNext(PrimaryMessage.Mark.class, mark -> acting.forEach(SimDaemon::freeze));
        AuditResult result = SimScrubs.audit(cluster, true);
        assertThat(result.pgs()).isZero();
        assertThat(result.skipped()).hasSize(1);
    }

    @Test
    void aScrubThatStopsShortResetsNoLeafThatItDidNotCompare() {
        cluster.command(new Command.SetPool(SimCluster.POOL, "tree-height", "8"));
        cluster.runFor(MOMENT);
        // With no majority left, only the drifted leaves say that these objects exist.
        for (SimDaemon osd : List.of(primary, second)) {
            IntStream.range(0, 40).forEach(i -> rot(osd, "other-" + i, DROP, 0));
        }

        assertThat(SimScrubs.deep(cluster, true)).hasSize(80).allMatch(ScrubFault::repaired);
        IntStream.range(0, 40)
                .forEach(i -> assertThat(cluster.get("other-" + i)).isEqualTo("v" + i));
    }

    @Test
    void aScrubThatStopsShortDoesNotPassForClean() {
        IntStream.range(0, 40).forEach(i -> rot(second, "other-" + i, FLIP, 0));

        Outcome.Scrubbed first = SimScrubs.deepOnce(cluster, 0, true);
        assertThat(first.complete()).isFalse();
        assertThat(first.faults()).isNotEmpty().allMatch(ScrubFault::repaired);
        cluster.runFor(MOMENT);
        assertThat(cluster.status().health()).isEqualTo(Health.WARN);

        cluster.command(new Command.SetConfig("deep-scrub-interval", "60"));
        cluster.runFor(Duration.ofSeconds(70));
        assertThat(cluster.status().health()).isEqualTo(Health.OK);
    }

    @Test
    void aDifferenceKeepsWarningThroughAnAuditThatSkipsItsPg() {
        rotAtRest(second, "photo", LEAF);
        SimScrubs.audit(cluster, false);
        cluster.beforeNext(PrimaryMessage.Mark.class, mark -> acting.forEach(SimDaemon::freeze));
        assertThat(SimScrubs.audit(cluster, false).skipped()).hasSize(1);

        assertThat(cluster.status().problems()).anyMatch(problem -> problem.contains("replicas differ"));
        cluster.heal();
        cluster.command(new Command.SetConfig("scrub-repair", "on"));
        cluster.runFor(Duration.ofMinutes(2));
    }

    /** With every daemon down and automatic repair off, so that neither a recovery nor peering mends it. */
    private void rotAtRest(SimDaemon osd, String name, DamageInjector.How how) {
        cluster.command(new Command.SetConfig("scrub-repair", "off"));
        cluster.daemons().forEach(SimDaemon::cutPower);
        rot(osd, name, how, 0);
        cluster.heal();
        cluster.runUntilClean();
    }

    private static void rot(SimDaemon osd, String name, DamageInjector.How how, long offset) {
        assertThat(DiskDamage.inflict(osd, name, how, offset)).isTrue();
    }
}
