package io.nacre.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Role;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What logic may rely on, on the simulated network and on the real one. */
abstract class NetworkContract {
    /** A process of either world. */
    interface Peer {
        RecordingNode probe();

        Address address();

        /** Runs a task on the peer's thread, and returns its result. */
        <T> T call(Supplier<T> task);

        void stop();

        /** Boots again on the same address. */
        void restart();

        /** Stops reading until {@link #thaw}. */
        void freeze();

        void thaw();
    }

    abstract Peer server();

    abstract Peer client(Role role);

    abstract void await(BooleanSupplier condition);

    static Connection send(Peer from, Peer to, RecordingNode.Note... notes) {
        return from.call(() -> {
            Connection connection = from.probe().env.network().connect(to.address());
            for (RecordingNode.Note note : notes) {
                connection.send(note);
            }
            return connection;
        });
    }

    Connection greet(Peer from, Peer to) {
        int before = from.probe().heard.size();
        Connection connection = send(from, to, RecordingNode.note(0, true, 1));
        await(() -> from.probe().heard.size() > before);
        return connection;
    }

    @Test
    void messagesOfAllSizesArriveWholeAndInOrderBothWays() {
        Peer server = server();
        Peer client = client(Role.ADMIN);
        RecordingNode.Note[] notes = IntStream.range(0, 3000)
                .mapToObj(i -> RecordingNode.note(i, true, i % 500 == 499 ? 300_000 + i : i % 200))
                .toArray(RecordingNode.Note[]::new);
        send(client, server, notes);
        await(() -> client.probe().heard.size() == notes.length);
        assertThat(client.probe().numbers())
                .isEqualTo(IntStream.range(0, notes.length).boxed().toList());
        assertThat(client.probe().heardOnlyIntactPayloads()).isTrue();
        assertThat(server.probe().heard.get(0).connection().role()).isEqualTo(Role.ADMIN);
    }

    @Test
    void theLargestMessageArrives() {
        Peer server = server();
        send(client(Role.CLIENT), server, RecordingNode.note(1, false, Connection.MAX_MESSAGE_BYTES - 7));
        await(() -> !server.probe().heard.isEmpty());
        assertThat(server.probe().heardOnlyIntactPayloads()).isTrue();
    }

    @Test
    void aCloseReachesThePeerOnly() {
        Peer server = server();
        Peer client = client(Role.CLIENT);
        Connection connection = greet(client, server);
        int sent = client.call(() -> {
            connection.close();
            return connection.send(RecordingNode.note(1, false, 1));
        });
        await(() -> !server.probe().closes.isEmpty());
        assertThat(sent).isZero();
        assertThat(server.probe().closes).containsExactly(CloseReason.RESET);
        assertThat(client.probe().closes).isEmpty();
    }

    @Test
    void aPeerThatGoesIsReportedAndANewConnectionReachesItsNextBoot() {
        Peer server = server();
        Peer client = client(Role.CLIENT);
        Connection old = greet(client, server);
        server.stop();
        await(() -> client.probe().closes.size() == 1);
        send(client, server, RecordingNode.note(1, false, 1));
        await(() -> client.probe().closes.size() == 2);
        assertThat(client.probe().closes).containsOnly(CloseReason.PEER_GONE);

        server.restart();
        greet(client, server);
        assertThat(client.call(old::isOpen)).isFalse();
        assertThat(server.probe().numbers()).containsExactly(0);

        client.stop();
        await(() -> !server.probe().closes.isEmpty());
        assertThat(server.probe().closes).containsExactly(CloseReason.PEER_GONE);
    }

    @Test
    void aStalledPeerHoldsUpOnlyItsOwnQueue() {
        Peer slow = server();
        Peer quick = server();
        Peer client = client(Role.CLIENT);
        Connection stalled = greet(client, slow);
        slow.freeze();
        RecordingNode.Note bulk = RecordingNode.note(1, false, 24 << 20);
        client.call(() -> stalled.send(bulk));
        greet(client, quick);
        assertThat(client.call(stalled::queuedBytes)).isGreaterThan(8L << 20);
        slow.thaw();
        await(() -> slow.probe().heard.size() == 2);
        assertThat(client.call(stalled::queuedBytes)).isZero();
    }

    @Test
    void anOverfullQueueClosesTheConnection() {
        Peer client = client(Role.CLIENT);
        RecordingNode.Note bulk = new RecordingNode.Note(0, false, new byte[Connection.MAX_QUEUED_BYTES / 4]);
        Connection connection = send(client, server(), bulk, bulk, bulk, bulk);
        await(() -> !client.probe().closes.isEmpty());
        assertThat(client.probe().closes).containsExactly(CloseReason.OVERFLOW);
        assertThat(client.call(connection::queuedBytes)).isZero();
    }
}
