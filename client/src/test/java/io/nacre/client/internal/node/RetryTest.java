package io.nacre.client.internal.node;

import static io.nacre.client.internal.node.Rig.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.NacreException;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.WriteResult;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RetryTest {
    private static final byte[] DATA = {1};
    private static final Outcome WRITTEN = ScriptedCluster.written(Status.OK, DATA);

    private final Rig rig = new Rig();

    @Test
    void aRetryKeepsItsIdAndItsAfter() {
        var put = put("a");
        rig.reply(0, 40, new Outcome.Retry(true, "peering"));
        assertThat(rig.write(1).id()).isEqualTo(rig.write(0).id());
        assertThat(rig.write(1).after()).isZero();
        rig.reply(1, 41, WRITTEN);
        assertThat(put).isCompleted();
    }

    @Test
    void aWriteAfterAPauseFollowsAProbeAndTakesItsCounter() {
        rig.run(Duration.ofSeconds(6));
        var put = put("a");
        assertThat(rig.cluster.received).hasSize(1);
        rig.reply(0, 9000, new Outcome.Failed(Status.NOT_FOUND));
        assertThat(rig.write(1).after()).isEqualTo(9000);
        assertThat(put).isNotDone();
    }

    @Test
    void aWriteAfterAPauseToASilentPrimaryIsNotLeftInDoubt() {
        rig.run(Duration.ofSeconds(6));
        var put = put("a");
        rig.runPastTheDeadline();
        assertThat(failureOf(put)).isInstanceOf(NacreException.Unavailable.class);
    }

    @Test
    void aForgottenWriteStartsAfreshIfNoSendHadAnEffect() {
        var put = put("a");
        rig.reply(0, 0, new Outcome.Retry(false, "peering"));
        rig.reply(1, 40, new Outcome.Forgotten());
        assertThat(rig.write(2).id()).isNotEqualTo(rig.write(0).id());
        assertThat(rig.write(2).after()).isEqualTo(40);
        assertThat(put).isNotDone();
    }

    @Test
    void aForgottenWriteIsUnknownAfterALostConnection() {
        var put = put("a");
        rig.cluster.received.get(0).connection().close();
        rig.settle();
        rig.reply(1, 40, new Outcome.Forgotten());
        assertThat(failureOf(put)).isInstanceOf(NacreException.OutcomeUnknown.class);
    }

    @Test
    void aRefusalOfAnEarlierSendDoesNotClearALaterOne() {
        var put = put("a");
        rig.cluster.publish(ScriptedCluster.map(Rig.ADDRESS, 2, true, "p"));
        rig.settle();
        assertThat(rig.write(1).interval()).isEqualTo(2);
        rig.cluster.script = request -> new Outcome.Retry(false, "peering");
        rig.reply(0, 0, new Outcome.Retry(false, "old interval"));
        rig.runPastTheDeadline();
        assertThat(failureOf(put)).isInstanceOf(NacreException.OutcomeUnknown.class);
    }

    @Test
    void aWriteThatWasAlwaysTurnedAwayIsUnavailable() {
        rig.cluster.script = request -> new Outcome.Retry(false, "it waits for osd.1");
        var put = put("a");
        rig.runPastTheDeadline();
        assertThat(failureOf(put))
                .isInstanceOf(NacreException.Unavailable.class)
                .hasMessageContaining("osd.1");
        assertThat(rig.cluster.received).hasSizeBetween(30, 60);
    }

    @Test
    void aReadIgnoresTheReplyToAnEarlierSend() {
        CompletableFuture<Outcome.Found> stat =
                rig.submit((node, done) -> node.find(ObjectKey.of("p", "a"), new ReadOp.Stat("a"), done));
        rig.settle();
        rig.cluster.publish(ScriptedCluster.map(Rig.ADDRESS, 2, true, "p"));
        rig.settle();
        rig.reply(0, 0, new Outcome.Failed(Status.NOT_FOUND));
        assertThat(stat).isNotDone();
        rig.reply(1, 0, new Outcome.Failed(Status.NOT_FOUND));
        assertThat(failureOf(stat)).isInstanceOf(NacreException.NoSuchObject.class);
    }

    @Test
    void nothingIsSentToAPgThatCannotServeAndItsWholeQueueFailsInTime() {
        rig.cluster.publish(ScriptedCluster.map(Rig.ADDRESS, 2, false, "p"));
        rig.settle();
        var puts = IntStream.range(0, 2000)
                .mapToObj(i -> rig.put("p", "n" + i % 700, Source.of(DATA)))
                .toList();
        rig.runPastTheDeadline();
        assertThat(rig.cluster.received).isEmpty();
        assertThat(puts)
                .allSatisfy(put -> assertThat(failureOf(put))
                        .isInstanceOf(NacreException.Unavailable.class)
                        .hasMessageContaining("waits for osd.1"));
    }

    @Test
    void operationsOnOneObjectTakeTurnsAndOthersOverlap() {
        var puts = List.of(put("a"), put("a"), put("b"));
        assertThat(rig.cluster.received).hasSize(2);
        rig.reply(0, 1, WRITTEN);
        assertThat(rig.write(2).name()).isEqualTo("a");
        assertThat(puts).extracting(CompletableFuture::isDone).containsExactly(true, false, false);
    }

    @Test
    void aPgGetsABoundedWindow() {
        var puts = IntStream.range(0, 600)
                .mapToObj(i -> rig.put("p", "n" + i, Source.of(DATA)))
                .toList();
        rig.settle();
        assertThat(rig.cluster.received).hasSize(512);
        rig.reply(0, 1, WRITTEN);
        assertThat(rig.cluster.received).hasSize(513);
        assertThat(puts.get(0)).isCompleted();
    }

    @Test
    void aMissingPoolIsBelievedOnlyFromAFreshMap() {
        rig.cluster.map = ScriptedCluster.map(Rig.ADDRESS, 2, true, "late");
        rig.cluster.script = request -> WRITTEN;
        var late = rig.put("late", "a", Source.of(DATA));
        var never = rig.put("never", "a", Source.of(DATA));
        rig.settle();
        assertThat(never).isNotDone();
        rig.cluster.publish(rig.cluster.map);
        rig.settle();
        assertThat(late).isCompleted();
        assertThat(failureOf(never)).isInstanceOf(NacreException.NoSuchPool.class);
    }

    @Test
    void aMissingPoolIsUnavailableWithoutAQuorum() {
        rig.cluster.quorum = false;
        var put = rig.put("never", "a", Source.of(DATA));
        rig.runPastTheDeadline();
        assertThat(failureOf(put)).isInstanceOf(NacreException.Unavailable.class);
    }

    private CompletableFuture<WriteResult> put(String name) {
        var put = rig.put("p", name, Source.of(DATA));
        rig.settle();
        return put;
    }
}
