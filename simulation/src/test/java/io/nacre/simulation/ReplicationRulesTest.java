package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.store.Layout;
import io.nacre.osd.store.ObjectChange;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.WriteOp;
import io.nacre.simulation.history.Result;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Role;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One scenario for each hazard that a replication rule guards against; docs/guarantees.md numbers the rules. */
class ReplicationRulesTest {
    private static final Duration MOMENT = Duration.ofMillis(500);

    private final SimCluster cluster = SimCluster.withSeed(11).start();
    private final List<SimDaemon> acting = cluster.actingOf("photo");
    private final SimDaemon primary = acting.get(0);
    private final SimDaemon second = acting.get(1);
    private final SimDaemon third = acting.get(2);

    @AfterEach
    void everythingHolds() {
        cluster.healAndVerify();
    }

    @Test
    void aNewClientIsServedWithoutAQuorumButNeverToldThatAPoolIsMissing() {
        SimCluster cluster = SimCluster.withSeed(3).monitors(3).start();
        cluster.put("photo", "v1");
        cluster.monitors().subList(0, 2).forEach(SimDaemon::kill);
        cluster.runFor(Duration.ofSeconds(10));

        SimClient late = cluster.addClient("late", Duration.ofSeconds(5));
        late.put("photo", "v2").awaitSuccess();
        assertThat(late.get("photo").awaitSuccess()).isEqualTo("v2");

        List<Object> results = new ArrayList<>();
        late.process()
                .execute(() -> late.process()
                        .node()
                        .ask("other", 0, new ReadOp.Stat("photo"), Callback.of(results::add, results::add)));
        cluster.runUntil("the read ends", () -> !results.isEmpty());
        assertThat(results).singleElement().isInstanceOf(NacreException.Unavailable.class);
        cluster.healAndVerify();
    }

    @Test
    void rule1AWriteWaitsForThePrimarysOwnSync() {
        cluster.put("photo", "v1");
        primary.holdSyncs();
        SimOperation put = cluster.client().put("photo", "v2");
        cluster.runFor(MOMENT);
        assertThat(put.isDone()).isFalse();
    }

    @Test
    void rule1NothingIsServedBelowMinSize() {
        cluster.put("photo", "v1");
        second.kill();
        third.kill();
        cluster.runFor(MOMENT);
        SimClient client = cluster.addClient("hasty", Duration.ofSeconds(2));
        assertThatThrownBy(client.get("photo")::awaitSuccess)
                .isInstanceOf(NacreException.Unavailable.class)
                .hasMessageContaining("osd.");
    }

    @Test
    void rule2AStaleCopyNeverLeads() {
        third.kill();
        cluster.put("photo", "v1");
        primary.kill();
        second.kill();
        third.restart();
        cluster.runFor(Duration.ofSeconds(10));
        assertThat(cluster.actingOf("photo")).doesNotContain(third);
        assertThat(cluster.client().get("photo").await()).isEqualTo(Result.Plain.NO_EFFECT);
    }

    @Test
    void rule2ABackfillReplacesAMemberThatStaysDown() {
        third.kill();
        cluster.put("photo", "v1");
        second.kill();
        third.restart();
        cluster.runUntil("it is nominated", () -> cluster.actingOf("photo").contains(third));
        assertThat(cluster.actingOf("photo")).containsExactlyInAnyOrder(primary, third);
        assertThat(cluster.get("photo")).isEqualTo("v1");
    }

    @Test
    void rule3AMemberThatIsAheadTakesTheLead() {
        cluster.put("photo", "v1");
        third.kill();
        cluster.put("photo", "v2");
        primary.holdSyncs();
        cluster.client().put("photo", "v3");
        cluster.runUntilNext(FollowerMessage.Ack.class);
        primary.crashLosingUnsyncedWrites();
        primary.restart();
        cluster.runUntilNext(FromOsd.LetLead.class);
        assertThat(cluster.get("photo")).isEqualTo("v3");
    }

    @Test
    void rule3ADeposedPrimaryCannotWrite() {
        SimClient stale = staleClient();
        cluster.cutFromMonitors(primary.process());
        cluster.runUntil("another leads", () -> !cluster.primaryOf("photo").equals(primary));
        cluster.put("photo", "v2");
        assertThat(stale.put("photo", "lost").await()).isNotInstanceOf(Result.Applied.class);
        assertThat(cluster.get("photo")).isEqualTo("v2");
    }

    @Test
    void rule4WritesWaitForANomineeBeforeTheMapShowsIt() {
        third.kill();
        cluster.put("photo", "v1");
        cluster.beforeNext(FollowerMessage.Sealed.class, last -> {
            cluster.monitors().get(0).freeze();
            third.holdSyncs();
        });
        third.restart();
        cluster.runUntilNext(FollowerMessage.Sealed.class);
        SimOperation put = cluster.client().put("photo", "v2");
        cluster.runFor(MOMENT);
        assertThat(cluster.actingOf("photo")).doesNotContain(third);
        assertThat(put.isDone()).isFalse();
    }

    @Test
    void rule4ANomineeThatDiesDoesNotBlockThePg() {
        third.kill();
        cluster.put("photo", "v1");
        cluster.beforeNext(FollowerMessage.Sealed.class, last -> third.kill());
        third.restart();
        cluster.runUntilNext(FollowerMessage.Sealed.class);
        cluster.put("photo", "v2");
        assertThat(cluster.actingOf("photo")).doesNotContain(third);
    }

    @Test
    void rule5ABlankStoreIsRefilledAndNeverBelieved() {
        cluster.put("photo", "v1");
        third.kill();
        cluster.put("photo", "v2");
        second.kill();
        primary.wipe();
        primary.restart();
        assertThat(cluster.client().get("photo").await()).isEqualTo(Result.Plain.NO_EFFECT);
        second.restart();
        assertThat(cluster.get("photo")).isEqualTo("v2");
    }

    @Test
    void rule6ADeposedPrimaryServesNoOldData() {
        SimClient stale = staleClient();
        cluster.isolate(primary);
        cluster.put("photo", "v2");
        assertThat(stale.get("photo").await()).isEqualTo(Result.Plain.NO_EFFECT);
    }

    @Test
    void rule6AReadDoesNotShowAWriteInFlight() {
        cluster.put("photo", "v1");
        third.holdSyncs();
        cluster.client().put("photo", "v2");
        cluster.runUntilNext(PrimaryMessage.Repop.class);
        SimOperation read = cluster.addClient("reader", Duration.ofSeconds(30)).get("photo");
        cluster.runFor(MOMENT);
        assertThat(read.isDone()).isFalse();
    }

    @Test
    void rule7ARetryAfterAFailoverAppliesOnce() {
        cluster.put("photo", "a");
        cluster.beforeNext(FollowerMessage.Ack.class, ack -> primary.kill());
        cluster.client().append("photo", "b").awaitSuccess();
        assertThat(primary.process().isRunning()).isFalse();
        assertThat(cluster.get("photo")).isEqualTo("ab");
    }

    @Test
    void rule7ARetryWhoseIdWasTrimmedHasAnUnknownOutcome() {
        SimClient slow = cluster.addClient("slow", Duration.ofSeconds(60));
        slow.put("photo", "a").awaitSuccess();
        cluster.beforeNext(
                PrimaryMessage.Repop.class, repop -> primary.process().cutTo(slow.process()));
        SimOperation append = slow.append("photo", "b");
        cluster.runUntilNext(PrimaryMessage.Repop.class);
        outrunTheLog();
        primary.process().healTo(slow.process());
        assertThat(append.await()).isEqualTo(Result.Plain.UNKNOWN);
        assertThat(cluster.get("photo")).isEqualTo("ab");
    }

    /** Why first sends carry the counter too: a delayed one may arrive after its own retry has been forgotten. */
    @Test
    void rule7AFirstSendThatArrivesLateIsNotAppliedAgain() {
        cluster.put("photo", "a");
        List<Delivery> sent = new ArrayList<>();
        cluster.beforeNext(Request.Write.class, sent::add);
        cluster.client().append("photo", "b").awaitSuccess();
        outrunTheLog();
        List<Message> answers = new ArrayList<>();
        primary.process()
                .execute(() -> primary.process()
                        .node()
                        .onMessage(recorder(answers), sent.get(0).message(), 0));
        assertThat(cluster.get("photo")).isEqualTo("ab");
        assertThat(answers)
                .filteredOn(Reply.class::isInstance)
                .singleElement()
                .extracting(answer -> ((Reply) answer).outcome())
                .isEqualTo(new Outcome.Forgotten());
    }

    @Test
    void rule1AnOsdThatIsReachedByMistakeDoesNotAnswerForTheMember() {
        SimDaemon meant = cluster.actingOf("photo").get(1);
        SimDaemon reached = cluster.actingOf("photo").get(2);
        List<Message> answers = new ArrayList<>();
        for (SimDaemon named : List.of(meant, reached)) {
            assertThat(answers).isEmpty();
            var query = new ToFollower(
                    cluster.pool().pg(0),
                    cluster.pgOf("photo").interval(),
                    Long.MAX_VALUE,
                    new PrimaryMessage.Query(named.id()));
            reached.process().execute(() -> reached.process().node().onMessage(recorder(answers), query, 0));
            cluster.runFor(Duration.ofSeconds(1));
        }
        assertThat(answers).isNotEmpty();
    }

    @Test
    void rule8AStrayCopyStaysUntilThePgIsCleanElsewhere() {
        SimCluster four = SimCluster.withSeed(11).osds(4).start();
        four.put("photo", "v1");
        SimDaemon stray = four.actingOf("photo").get(2);
        four.command(new Command.SetConfig("recovery-paused", "on"));
        stray.kill();
        four.command(new Command.Drain(stray.id()));
        stray.restart();
        four.runFor(Duration.ofSeconds(5));
        assertThat(four.pgOf("photo").lists(stray.id())).isFalse();
        assertThat(entries(stray, "meta")).isOne();

        four.command(new Command.SetConfig("recovery-paused", "off"));
        four.healAndVerify();
        assertThat(entries(stray, "meta")).isZero();
    }

    @Test
    void rule9AnUploadCutOffByAFailoverLeavesTheOldObjectAndNoChunks() {
        cluster.put("photo", "old");
        SimClient uploader = cluster.addClient("uploader", Duration.ofSeconds(30));
        cluster.beforeNext(
                delivery -> delivery.message() instanceof Request.Write write && write.op() instanceof WriteOp.Commit,
                commit -> {
                    uploader.process().freeze();
                    primary.kill();
                });
        uploader.put("photo", "x".repeat(40_000));
        cluster.runUntil("the primary dies", () -> !primary.process().isRunning());
        assertThat(entries(second, "staged")).isPositive();
        assertThat(cluster.get("photo")).isEqualTo("old");
        assertThat(entries(second, "staged")).isZero();
        assertThat(entries(second, "data")).isOne();
    }

    @Test
    void rule9ACommitInFlightSurvivesAFailover() {
        String large = "y".repeat(40_000);
        cluster.beforeNext(
                delivery -> delivery.message() instanceof ToFollower to
                        && to.body() instanceof PrimaryMessage.Repop repop
                        && repop.change() instanceof ObjectChange.Large,
                commit -> primary.kill());
        cluster.put("photo", large);
        assertThat(cluster.get("photo")).isEqualTo(large);
    }

    @ParameterizedTest
    @CsvSource({"1, 4", "2, 1", "4, 1"})
    void rule10ARetryAcrossASplitOrMergeAppliesOnce(int before, int after) {
        reshape(before);
        SimClient slow = cluster.addClient("slow", Duration.ofMinutes(2));
        slow.put("photo", "a").awaitSuccess();
        cluster.osds().forEach(osd -> osd.process().cutTo(slow.process()));
        SimOperation append = slow.append("photo", "b");
        cluster.runUntilNext(FollowerMessage.Ack.class);
        reshape(after);
        assertThat(append.isDone()).isFalse();

        cluster.heal();
        append.awaitSuccess();
        assertThat(cluster.get("photo")).isEqualTo("ab");
    }

    @Test
    void rule10AnOsdThatWasDownThroughASplitHealsByMerkleBackfill() {
        cluster.command(new Command.SetPool(SimCluster.POOL, "tree-height", "6"));
        IntStream.range(0, 64).forEach(i -> cluster.put("filler" + i, "old"));
        third.kill();
        cluster.put("photo", "v1");
        reshapeNow(cluster, 4);
        cluster.put("filler0", "new");
        cluster.healAndVerify();

        List<RecoveryRecord> records = ((Answer.History) cluster.command(new Command.GetHistory())).records();
        assertThat(records).extracting(RecoveryRecord::method).hasSize(4).containsOnly(RecoveryRecord.Method.MERKLE);
        assertThat(records.stream().mapToLong(RecoveryRecord::pushed).sum()).isEqualTo(2);
    }

    @Test
    void rule10AnOsdThatWasDownThroughAMergeAndASplitHeals() {
        SimCluster four = SimCluster.withSeed(11).osds(4).pool("pgs", 4).start();
        IntStream.range(0, 32).forEach(i -> four.put("filler" + i, "old"));
        SimDaemon absent = four.primaryOf("filler0");
        absent.kill();
        four.command(new Command.SetIn(absent.id(), false));
        for (int pgs : new int[] {2, 4}) {
            four.put("filler" + pgs, "new");
            four.client().remove("filler1" + pgs).awaitSuccess();
            reshapeNow(four, pgs);
        }
        four.command(new Command.SetIn(absent.id(), true));
        four.healAndVerify();
        assertThat(four.pool().pgs()).anyMatch(pg -> pg.acting().contains(absent.id()));
        LeakCheck.check(four);
    }

    @Test
    void rule10AMergeWaitsUntilBothHalvesAreClean() {
        reshape(2);
        third.kill();
        cluster.command(new Command.SetPool(SimCluster.POOL, "pgs", "1"));
        cluster.runFor(Duration.ofSeconds(20));
        cluster.put("photo", "v1");
        assertThat(cluster.pool().pgs()).hasSize(2);

        cluster.healAndVerify();
        assertThat(cluster.pool().pgs()).hasSize(1);
    }

    private void reshape(int pgs) {
        reshapeNow(cluster, pgs);
        cluster.runUntilClean();
    }

    private static void reshapeNow(SimCluster cluster, int pgs) {
        cluster.command(new Command.SetPool(SimCluster.POOL, "pgs", String.valueOf(pgs)));
        cluster.runUntil("the pool is reshaped", () -> cluster.pool().pgs().size() == pgs);
    }

    /** A client that has read under the current primary, and will never see another map. */
    private SimClient staleClient() {
        cluster.put("photo", "v1");
        SimClient stale = cluster.addClient("stale", Duration.ofSeconds(3));
        assertThat(stale.get("photo").awaitSuccess()).isEqualTo("v1");
        cluster.cutFromMonitors(stale.process());
        return stale;
    }

    private void outrunTheLog() {
        for (int i = 0; i < 2 * OsdLimits.TINY.idsKept(); i++) {
            cluster.put("filler", "f" + i);
        }
    }

    static int entries(SimDaemon osd, String column) {
        return osd.disk()
                .contents(Layout.COLUMNS.stream()
                        .filter(each -> each.name().equals(column))
                        .findFirst()
                        .orElseThrow())
                .size();
    }

    private static Connection recorder(List<Message> answers) {
        return new Connection() {
            @Override
            public int send(Message message) {
                answers.add(message);
                return 1;
            }

            @Override
            public long queuedBytes() {
                return 0;
            }

            @Override
            public boolean isOpen() {
                return true;
            }

            @Override
            public Role role() {
                return Role.DAEMON;
            }

            @Override
            public void close() {}
        };
    }
}
