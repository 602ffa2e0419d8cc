package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.ClientNode;
import io.nacre.fakes.SimProcess;
import io.nacre.osd.OsdNode;
import io.nacre.osd.context.OsdCounters;
import io.nacre.osd.context.OsdLimits;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Message;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What an OSD's clients tie up must be what its admission counts. */
class OsdMemoryTest {
    private static final int POOL_BYTES = OsdLimits.TINY.clientBytes();
    private static final int CHUNK_BYTES = 4096;
    private static final String VALUE = "x".repeat(5000);
    private static final int CLIENTS = 20;

    private final SimCluster cluster = SimCluster.withSeed(1).start();
    private final SimDaemon primary = cluster.primaryOf("any");
    private final SimDaemon replica = cluster.actingOf("any").get(1);

    @Test
    void aWriteThatWaitsForAMemberKeepsNoneOfItsRequest() {
        cluster.put("first", "v");
        // The simulator's own checks keep every kind of write but a stage.
        List<WeakReference<Message>> stages = new ArrayList<>();
        cluster.beforeNext(
                delivery -> delivery.message() instanceof Request.Write write && write.op() instanceof WriteOp.Stage,
                delivery -> {
                    replica.holdSyncs();
                    stages.add(new WeakReference<>(delivery.message()));
                });
        SimOperation put = cluster.client().put("stalled", VALUE.repeat(2));
        cluster.runFor(Duration.ofSeconds(4));
        System.gc();
        assertThat(stages.get(0).get()).isNull();
        assertThat(put.isDone()).isFalse();
        replica.releaseSyncs();
        put.awaitSuccess();
    }

    @Test
    void listingsWaitForRoom() {
        cluster.put("n".repeat(1000), "v");
        fillWithReplies();
        assertThat(servedOf(new ReadOp.ListNames(0, ""))).isZero();
    }

    @Test
    void aReadOfOneByteWaitsForRoomForItsChunk() {
        cluster.put("other", VALUE);
        fillWithReplies();
        assertThat(servedOf(new ReadOp.Get("other", 0, 1, null))).isZero();
        assertThat(servedOf(new ReadOp.Stat("other"))).as("a small read passes").isEqualTo(CLIENTS);
    }

    @Test
    void aLongReadOfARemovedObjectWaitsForRoom() {
        fillWithReplies();
        var get = new ReadOp.Get("removed", 0, CHUNK_BYTES, new Version(1, 1), new ReadOp.Hold(1, true));
        assertThat(servedOf(get)).isZero();
    }

    /** The replies show a write that is not acknowledged, and so are held. */
    private void fillWithReplies() {
        cluster.put("first", "v");
        replica.holdSyncs();
        cluster.client().put("held", VALUE);
        cluster.runUntilNext(Request.Write.class);
        assertThat(servedOf(new ReadOp.Get("held", 0, VALUE.length(), null)))
                .isEqualTo(POOL_BYTES / VALUE.length() + 1);
    }

    /** How many of a crowd's reads the primary starts. */
    private long servedOf(ReadOp op) {
        OsdCounters counters = ((OsdNode) primary.process().node()).counters();
        long before = counters.get(OsdCounters.Count.READS);
        List<SimProcess<ClientNode>> crowd = IntStream.range(0, CLIENTS)
                .mapToObj(i -> cluster.addClient(before + op.getClass().getSimpleName() + i, Duration.ofSeconds(30)))
                .map(SimClient::process)
                .toList();
        crowd.forEach(client -> client.execute(
                () -> client.node().ask(SimCluster.POOL, 0, op, Callback.of(outcome -> {}, failure -> {}))));
        cluster.runFor(Duration.ofMillis(500));
        return counters.get(OsdCounters.Count.READS) - before;
    }
}
