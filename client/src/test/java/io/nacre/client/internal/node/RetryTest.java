package io.nacre.client.internal.node;

import static io.nacre.client.internal.node.ClientFixture.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.NacreException;
import io.nacre.protocol.object.Admission;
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

    private final ClientFixture fixture = new ClientFixture();

    @Test
    void aRetryKeepsItsIdAndItsAfter() {
        var put = put("a");
        fixture.reply(0, 40, new Outcome.Retry(true, "peering"));
        assertThat(fixture.write(1).id()).isEqualTo(fixture.write(0).id());
        assertThat(fixture.write(1).after()).isZero();
        fixture.reply(1, 41, WRITTEN);
        assertThat(put).isCompleted();
    }

    @Test
    void aWriteAfterAPauseFollowsAProbeAndTakesItsCounter() {
        fixture.run(Duration.ofSeconds(6));
        var put = put("a");
        assertThat(fixture.cluster.received).hasSize(1);
        fixture.reply(0, 9000, new Outcome.Failed(Status.NOT_FOUND));
        assertThat(fixture.write(1).after()).isEqualTo(9000);
        assertThat(put).isNotDone();
    }

    @Test
    void aWriteDoesNotTimeOutWhileItsProbeWaitsInAMovingQueue() {
        fixture.run(Duration.ofSeconds(6));
        var put = put("a");
        ScriptedCluster.Received probe = fixture.cluster.received.get(0);
        for (int second = 0; second < 2 * ClientFixture.TIMEOUT.toSeconds(); second++) {
            probe.connection().send(new Admission.Queued(probe.request().id().sequence()));
            fixture.run(Duration.ofSeconds(1));
        }
        assertThat(put).isNotDone();
        fixture.reply(0, 0, new Outcome.Failed(Status.NOT_FOUND));
        fixture.reply(1, 1, WRITTEN);
        assertThat(put).isCompleted();
    }

    @Test
    void aWriteAfterAPauseToASilentPrimaryIsNotLeftInDoubt() {
        fixture.run(Duration.ofSeconds(6));
        var put = put("a");
        fixture.runPastTheDeadline();
        assertThat(failureOf(put)).isInstanceOf(NacreException.Unavailable.class);
    }

    @Test
    void aForgottenWriteStartsAfreshIfNoSendHadAnEffect() {
        var put = put("a");
        fixture.reply(0, 0, new Outcome.Retry(false, "peering"));
        fixture.reply(1, 40, new Outcome.Forgotten());
        assertThat(fixture.write(2).id()).isNotEqualTo(fixture.write(0).id());
        assertThat(fixture.write(2).after()).isEqualTo(40);
        assertThat(put).isNotDone();
    }

    @Test
    void aForgottenWriteIsUnknownAfterALostConnection() {
        var put = put("a");
        fixture.cluster.received.get(0).connection().close();
        fixture.settle();
        fixture.reply(1, 40, new Outcome.Forgotten());
        assertThat(failureOf(put)).isInstanceOf(NacreException.OutcomeUnknown.class);
    }

    @Test
    void aRefusalOfAnEarlierSendDoesNotClearALaterOne() {
        var put = put("a");
        fixture.cluster.publish(ScriptedCluster.map(ClientFixture.ADDRESS, 2, true, "p"));
        fixture.settle();
        assertThat(fixture.write(1).interval()).isEqualTo(2);
        fixture.cluster.script = request -> new Outcome.Retry(false, "peering");
        fixture.reply(0, 0, new Outcome.Retry(false, "old interval"));
        fixture.runPastTheDeadline();
        assertThat(failureOf(put)).isInstanceOf(NacreException.OutcomeUnknown.class);
    }

    @Test
    void aWriteThatWasAlwaysTurnedAwayIsUnavailable() {
        fixture.cluster.script = request -> new Outcome.Retry(false, "it waits for osd.1");
        var put = put("a");
        fixture.runPastTheDeadline();
        assertThat(failureOf(put))
                .isInstanceOf(NacreException.Unavailable.class)
                .hasMessageContaining("osd.1");
        assertThat(fixture.cluster.received).hasSizeBetween(30, 60);
    }

    @Test
    void aReadIgnoresTheReplyToAnEarlierSend() {
        CompletableFuture<Outcome.Found> stat =
                fixture.submit((node, done) -> node.find(ObjectKey.of("p", "a"), new ReadOp.Stat("a"), done));
        fixture.settle();
        fixture.cluster.publish(ScriptedCluster.map(ClientFixture.ADDRESS, 2, true, "p"));
        fixture.settle();
        fixture.reply(0, 0, new Outcome.Failed(Status.NOT_FOUND));
        assertThat(stat).isNotDone();
        fixture.reply(1, 0, new Outcome.Failed(Status.NOT_FOUND));
        assertThat(failureOf(stat)).isInstanceOf(NacreException.NoSuchObject.class);
    }

    @Test
    void nothingIsSentToAPgThatCannotServeAndItsWholeQueueFailsInTime() {
        fixture.cluster.publish(ScriptedCluster.map(ClientFixture.ADDRESS, 2, false, "p"));
        fixture.settle();
        var puts = IntStream.range(0, 2000)
                .mapToObj(i -> fixture.put("p", "n" + i % 700, Source.of(DATA)))
                .toList();
        fixture.runPastTheDeadline();
        assertThat(fixture.cluster.received).isEmpty();
        assertThat(puts)
                .allSatisfy(put -> assertThat(failureOf(put))
                        .isInstanceOf(NacreException.Unavailable.class)
                        .hasMessageContaining("waits for osd.1"));
    }

    @Test
    void operationsOnOneObjectTakeTurnsAndOthersOverlap() {
        var puts = List.of(put("a"), put("a"), put("b"));
        assertThat(fixture.cluster.received).hasSize(2);
        fixture.reply(0, 1, WRITTEN);
        assertThat(fixture.write(2).name()).isEqualTo("a");
        assertThat(puts).extracting(CompletableFuture::isDone).containsExactly(true, false, false);
    }

    @Test
    void aPgGetsABoundedWindow() {
        var puts = IntStream.range(0, 600)
                .mapToObj(i -> fixture.put("p", "n" + i, Source.of(DATA)))
                .toList();
        fixture.settle();
        assertThat(fixture.cluster.received).hasSize(512);
        fixture.reply(0, 1, WRITTEN);
        assertThat(fixture.cluster.received).hasSize(513);
        assertThat(puts.get(0)).isCompleted();
    }

    @Test
    void aMissingPoolIsBelievedOnlyFromAFreshMap() {
        fixture.cluster.map = ScriptedCluster.map(ClientFixture.ADDRESS, 2, true, "late");
        fixture.cluster.script = request -> WRITTEN;
        var late = fixture.put("late", "a", Source.of(DATA));
        var never = fixture.put("never", "a", Source.of(DATA));
        fixture.settle();
        assertThat(never).isNotDone();
        fixture.cluster.publish(fixture.cluster.map);
        fixture.settle();
        assertThat(late).isCompleted();
        assertThat(failureOf(never)).isInstanceOf(NacreException.NoSuchPool.class);
    }

    @Test
    void aMissingPoolIsUnavailableWithoutAQuorum() {
        fixture.cluster.quorum = false;
        var put = fixture.put("never", "a", Source.of(DATA));
        fixture.runPastTheDeadline();
        assertThat(failureOf(put)).isInstanceOf(NacreException.Unavailable.class);
    }

    private CompletableFuture<WriteResult> put(String name) {
        var put = fixture.put("p", name, Source.of(DATA));
        fixture.settle();
        return put;
    }
}
