package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.ClientNode;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.client.internal.node.Source;
import io.nacre.client.internal.node.WriteSpec;
import io.nacre.fakes.SimProcess;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.protocol.Protocol;
import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Payload;
import io.nacre.wire.Role;
import io.nacre.wire.link.Counter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The OSDs here have 32 KiB for writes, and as much for replies. */
class OverloadTest {
    private static final int POOL_BYTES = OsdLimits.TINY.clientBytes();
    private static final String VALUE = "x".repeat(5000);

    private final SimCluster cluster = SimCluster.withSeed(1).start();
    private final SimDaemon primary = cluster.primaryOf("any");

    @Test
    void aClientOfAnIdleOsdStopsAskingForTurns() {
        cluster.put("first", VALUE);
        cluster.put("second", VALUE);
        List<Delivery> asks = watch(Admission.Ask.class);
        IntStream.range(0, 10).forEach(i -> cluster.put("next" + i, VALUE));
        assertThat(asks).isEmpty();
    }

    @Test
    void anIdleClientLetsItsOsdsGoAndConnectsAgain() {
        SimClient client = cluster.addClient("idle", Duration.ofSeconds(5));
        client.put("any", VALUE).awaitSuccess();
        long connections = client.process().counters().get(Counter.CONNECTIONS_ESTABLISHED);
        cluster.runFor(Duration.ofSeconds(5));
        client.put("any", VALUE).awaitSuccess();
        assertThat(client.process().counters().get(Counter.CONNECTIONS_ESTABLISHED))
                .isEqualTo(connections);
        cluster.runFor(Duration.ofSeconds(12));
        client.put("any", VALUE).awaitSuccess();
        assertThat(client.process().counters().get(Counter.CONNECTIONS_ESTABLISHED))
                .isEqualTo(connections + 1);
    }

    @Test
    void aCrowdSendsEachWriteOnceAndOutwaitsItsTimeOut() {
        List<SimClient> crowd = crowd(40, Duration.ofSeconds(1));
        List<Delivery> sent = watch(Request.Write.class);
        List<Delivery> answered = watch(Reply.class);
        cluster.osds().forEach(osd -> osd.setSlowestSync(Duration.ofMillis(100)));
        long startNs = cluster.world().nowNs();
        List<SimOperation> puts = new ArrayList<>();
        crowd.forEach(client -> puts.addAll(putMany(client, 10)));
        // Beyond the pool: one write that overshoots it, and what each client's small window covers.
        int most = (POOL_BYTES + 40 * POOL_BYTES / 16) / VALUE.length() + 1;
        cluster.runUntil("all are written", () -> {
            assertThat(sent.size() - answered.size()).isLessThanOrEqualTo(most);
            return puts.stream().allMatch(SimOperation::isDone);
        });
        puts.forEach(SimOperation::awaitSuccess);
        assertThat(sent).hasSameSizeAs(puts);
        assertThat(cluster.world().nowNs() - startNs)
                .isGreaterThan(Duration.ofSeconds(2).toNanos());
        cluster.healAndVerify();
    }

    @Test
    void aClientWithManyWritesDoesNotHoldUpOneWithFew() {
        List<SimClient> clients = crowd(2, Duration.ofSeconds(30));
        List<SimOperation> many = putMany(clients.get(0), 200);
        many.get(10).awaitSuccess();
        putMany(clients.get(1), 5).forEach(SimOperation::awaitSuccess);
        assertThat(many).filteredOn(SimOperation::isDone).hasSizeLessThan(50);
    }

    @Test
    void clientsThatHoldTurnsAndSendNothingArePassedOver() {
        cluster.put("first", "v");
        var ask = new Admission.Ask(cluster.pool().pg(0), cluster.pgOf("any").interval(), POOL_BYTES);
        List<Delivery> turns = watch(Admission.Turn.class);
        for (int i = 0; i < 2; i++) {
            cluster.world().start("silent" + i, null, Role.CLIENT, Protocol.SCHEMA, env -> {
                Connection connection = env.network().connect(primary.address());
                IntStream.range(0, 100).forEach(unused -> connection.send(ask));
                return new Silent();
            });
        }
        cluster.runUntil("a turn is held", () -> !turns.isEmpty());
        long startNs = cluster.world().nowNs();
        putMany(cluster.client(), 50).forEach(SimOperation::awaitSuccess);
        assertThat(cluster.world().nowNs() - startNs)
                .isLessThan(Duration.ofSeconds(3).toNanos());
        assertThat(turns).filteredOn(turn -> turn.to().startsWith("silent")).hasSize(2);
    }

    @Test
    void pausedUploadsDoNotHoldUpOthers() {
        var stuck = new Source() {
            @Override
            public long length() {
                return 0;
            }

            @Override
            public boolean rewindable() {
                return false;
            }

            @Override
            public void read(long position, int maxBytes, Callback<Payload> done) {
                if (position == 0) {
                    done.succeed(Payload.of(new byte[maxBytes]));
                }
            }
        };
        SimProcess<ClientNode> pausing = crowd(1, Duration.ofSeconds(30)).get(0).process();
        List<Delivery> begun = watch(Reply.class);
        for (int i = 0; i < 100; i++) {
            var spec = new WriteSpec(ObjectKey.of(SimCluster.POOL, "paused" + i), WriteOp.REPLACE, new byte[0], null);
            pausing.execute(() -> pausing.node().write(spec, stuck, Callback.of(result -> {}, failure -> {})));
        }
        long startNs = cluster.world().nowNs();
        cluster.runUntil("all have begun", () -> begun.size() >= 100);
        cluster.put("large", VALUE.repeat(10));
        assertThat(cluster.world().nowNs() - startNs).isLessThan(OsdLimits.TINY.uploadIdleNanos());
        assertThat(cluster.get("large")).isEqualTo(VALUE.repeat(10));
    }

    @Test
    void aWriteWaitsForACongestedStoreAndStartsTheMomentThatItClears() {
        cluster.put("first", "v");
        List<Delivery> sent = watch(Request.Write.class);
        primary.disk().congest(true);
        SimOperation put = cluster.client().put("waiting", "v");
        cluster.runFor(Duration.ofMillis(1010));
        assertThat(put.isDone()).isFalse();
        primary.disk().congest(false);
        primary.process().wake();
        long clearedNs = cluster.world().nowNs();
        cluster.runUntilNext(PrimaryMessage.Repop.class);
        assertThat(cluster.world().nowNs() - clearedNs)
                .isLessThan(Duration.ofMillis(2).toNanos());
        put.awaitSuccess();
        assertThat(sent).hasSize(1);
    }

    @Test
    void aWriteThatIsSentAgainWhileItWaitsAppliesOnce() {
        cluster.put("log", "a");
        List<Delivery> sent = watch(Request.Write.class);
        primary.disk().congest(true);
        SimOperation append = cluster.client().append("log", "b");
        cluster.runUntilNext(Request.Write.class);
        primary.process().seemGoneTo(cluster.client().process());
        cluster.runUntil("it is sent again", () -> sent.size() == 2);
        primary.disk().congest(false);
        append.awaitSuccess();
        assertThat(cluster.get("log")).isEqualTo("ab");
    }

    @Test
    void aStalledPgSaysWhyAndSparesItsClientsTheSending() {
        cluster.put("first", VALUE);
        primary.disk().congest(true);
        List<Delivery> sent = watch(Request.Write.class);
        SimOperation put = cluster.client().put("waiting", VALUE);
        cluster.runFor(Duration.ofSeconds(6));
        assertThat(cluster.status().problems())
                .anyMatch(problem -> problem.contains("wait for the store of " + primary.name() + " to catch up"));
        assertThat(sent).hasSize(1);
        primary.disk().congest(false);
        put.awaitSuccess();
        cluster.runFor(Duration.ofSeconds(1));
        assertThat(cluster.status().problems()).isEmpty();
    }

    @Test
    void clientsThatTakeNoRepliesDoNotHoldUpOtherReaders() {
        List<SimClient> crowd = crowd(4, Duration.ofSeconds(30));
        IntStream.range(0, 200).forEach(i -> cluster.put("object" + i, VALUE));
        for (SimClient client : crowd) {
            IntStream.range(0, 200).forEach(i -> client.get("object" + i));
            cluster.runUntilNext(Request.Read.class);
            client.process().freeze();
            cluster.runFor(Duration.ofMillis(200));
        }
        long startNs = cluster.world().nowNs();
        assertThat(cluster.get("object0")).isEqualTo(VALUE);
        assertThat(Duration.ofNanos(cluster.world().nowNs() - startNs))
                .isBetween(Duration.ofMillis(500), Duration.ofSeconds(2));
    }

    /** Clients that have their connections, and a recent counter of the PG. */
    private List<SimClient> crowd(int count, Duration timeout) {
        List<SimClient> crowd = IntStream.range(0, count)
                .mapToObj(i -> cluster.addClient("client" + i, timeout))
                .toList();
        crowd.forEach(client -> client.put(client.process().name(), "v").awaitSuccess());
        return crowd;
    }

    private static List<SimOperation> putMany(SimClient client, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> client.put(client.process().name() + "/" + i, VALUE))
                .toList();
    }

    private List<Delivery> watch(Class<?> kind) {
        List<Delivery> seen = new ArrayList<>();
        cluster.beforeNext(
                delivery -> {
                    if (delivery.kind() == kind) {
                        seen.add(delivery);
                    }
                    return false;
                },
                delivery -> {});
        return seen;
    }

    private static final class Silent implements Node {
        @Override
        public void onMessage(Connection connection, Message message, int bytes) {}

        @Override
        public void onClosed(Connection connection, CloseReason reason) {}

        @Override
        public int doWork() {
            return 0;
        }
    }
}
