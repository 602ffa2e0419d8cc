package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.ClientNode;
import io.nacre.client.internal.node.MemorySink;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.client.internal.node.ReadSpec;
import io.nacre.client.internal.node.Source;
import io.nacre.client.internal.node.WriteSpec;
import io.nacre.fakes.SimProcess;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.simulation.history.Result;
import io.nacre.wire.Payload;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads of several requests, whose objects change while they run. */
class LongReadTest {
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final String OLD = "0123456789".repeat(2000);

    private SimCluster cluster = SimCluster.withSeed(3).start();

    @ParameterizedTest
    @CsvSource({"4096, put", "4096, remove", "65536, put", "65536, remove"})
    void aDownloadFinishesWithItsVersionWhoseSpaceThenComesBack(int chunkSize, String change) {
        cluster = SimCluster.withSeed(3).pool("chunk-size", chunkSize).start();
        cluster.put("photo", OLD);
        SimOperation download = startDownload();
        (change.equals("put")
                        ? cluster.client().put("photo", "new")
                        : cluster.client().remove("photo"))
                .awaitSuccess();
        assertThat(download.awaitSuccess()).isEqualTo(OLD);

        cluster.runFor(SECOND);
        assertThat(ReplicationRulesTest.entries(cluster.primaryOf("photo"), "data"))
                .isEqualTo(change.equals("put") ? 1 : 0);
        cluster.healAndVerify();
    }

    @Test
    void aNewPrimaryHoldsAVersionThatIsStillCurrent() {
        cluster.put("photo", OLD);
        SimOperation download = startDownload();
        cluster.primaryOf("photo").kill();
        cluster.runFor(SECOND.multipliedBy(5));
        cluster.put("photo", "new");
        assertThat(download.isDone()).isFalse();
        assertThat(download.awaitSuccess()).isEqualTo(OLD);
    }

    @Test
    void aDownloadThatLosesItsVersionWithThePrimaryStartsAgainAndNothingLeaks() {
        cluster.put("photo", OLD);
        SimOperation download = startDownload();
        cluster.put("photo", "new");
        cluster.primaryOf("photo").kill();
        assertThat(download.awaitSuccess()).isEqualTo("new");
        cluster.healAndVerify();
    }

    @Test
    void aConditionIsNotMetByAVersionThatIsOnlyHeld() {
        Version old = ((Result.Applied) cluster.client().put("photo", OLD).await()).version();
        SimOperation download = startDownload();
        cluster.put("photo", "new");
        var spec = new ReadSpec(key("photo"), 0, Long.MAX_VALUE, old);
        var read = new CompletableFuture<Outcome.Found>();
        SimProcess<ClientNode> client = cluster.client().process();
        client.execute(() ->
                client.node().read(spec, new MemorySink(), Callback.of(read::complete, read::completeExceptionally)));
        cluster.runUntil("the read ends", read::isDone);
        assertThat(read.handle((found, failure) -> failure).join()).isInstanceOf(NacreException.Conflict.class);
        assertThat(download.awaitSuccess()).isEqualTo(OLD);
    }

    @Test
    void aConcatenationKeepsASourceThatItReachesOnlyAfterAHoldWouldHaveExpired() {
        cluster.put("first", OLD.repeat(16));
        cluster.put("second", OLD);
        var target = new WriteSpec(key("joined"), WriteOp.REPLACE, new byte[0], null);
        SimClient joiner = cluster.addClient("joiner", Duration.ofSeconds(30), 4096);
        CompletableFuture<WriteResult> joined = new CompletableFuture<>();
        joiner.process()
                .execute(() -> joiner.process()
                        .node()
                        .concat(
                                target,
                                List.of(key("first"), key("second")),
                                slowly(joiner),
                                Callback.of(joined::complete, joined::completeExceptionally)));
        cluster.runFor(SECOND);
        cluster.client().remove("second").awaitSuccess();
        cluster.runFor(Duration.ofSeconds(70));
        assertThat(joined).isNotDone();
        cluster.runUntil("the concatenation ends", joined::isDone);
        assertThat(joined.join().crc())
                .isEqualTo(Payload.of(OLD.repeat(17).getBytes(StandardCharsets.UTF_8))
                        .crc32c());
    }

    private static UnaryOperator<Source> slowly(SimClient client) {
        return source -> new Source() {
            @Override
            public long length() {
                return source.length();
            }

            @Override
            public boolean rewindable() {
                return true;
            }

            @Override
            public void read(long position, int maxBytes, Callback<Payload> done) {
                client.process().schedule(SECOND, () -> source.read(position, maxBytes, done));
            }
        };
    }

    private SimOperation startDownload() {
        SimOperation download =
                cluster.addClient("reader", Duration.ofSeconds(30), 1000).getSlowly("photo", SECOND);
        cluster.runFor(SECOND);
        return download;
    }

    private static ObjectKey key(String name) {
        return ObjectKey.of(SimCluster.POOL, name);
    }
}
