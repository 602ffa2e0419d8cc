package io.nacre.wire.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Payload;
import io.nacre.wire.auth.Key;
import io.nacre.wire.auth.KeySecurity;
import io.nacre.wire.link.EndpointFixture.Bulk;
import io.nacre.wire.link.EndpointFixture.Port;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Many connections to one endpoint, with more to say than it has room or time for. */
class CrowdTest {
    private static final int FRAME_BYTES = 16 << 10;
    private static final long STEP_NS = 100_000_000L;
    private static final byte[] ZEROS = new byte[Connection.MAX_MESSAGE_BYTES - 100];

    /** What the largest message leaves of the room. */
    private static final int REST = Endpoint.MAX_ASSEMBLING_BYTES - Connection.MAX_MESSAGE_BYTES;

    private record Caller(Connection connection, Port near, Port far) {}

    private final KeySecurity security = new KeySecurity(Key.generate());
    private final EndpointFixture server = new EndpointFixture(security, EndpointFixture.SCHEMA, FRAME_BYTES);
    private final EndpointFixture clients = new EndpointFixture(security, EndpointFixture.SCHEMA, FRAME_BYTES);
    private final List<Caller> callers = new ArrayList<>();

    @Test
    void messagesWaitForRoomInTheirOrderAndSmallOnesPass() {
        Caller holder = begin(ZEROS.length - REST);
        Caller large = begin(REST + (1 << 20));
        Caller modest = begin(100_000);
        Caller small = begin(60_000);
        pass(modest, 100);
        pass(small, 100);
        assertThat(sizesHeard()).as("the modest one would fit, but came later").containsExactly(60_000);

        // The holder keeps up the slowest pace, for much longer than a silence may last.
        for (long ns = 0; ns < 3 * Endpoint.TIMEOUT_NS; ns += STEP_NS) {
            server.nowNs += STEP_NS;
            pass(holder, 1);
        }
        assertThat(List.of(holder, large, modest)).noneMatch(caller -> caller.far.closed);

        holder.far.ending = CloseReason.PEER_GONE;
        assertThat(server.endpoint.cycle(server)).isTrue();
        server.cycle();
        assertThat(sizesHeard()).containsExactly(60_000, 100_000);
        assertThat(large.far.closed).isFalse();
    }

    @Test
    void aFavouredConnectionPassesACrowdOfSlowSenders() {
        Caller favoured = connect();
        favoured.connection.send(new EndpointFixture.Text("hello"));
        pass(favoured, 1);
        server.lastHeard.favour();
        for (int i = 0; i < 20; i++) {
            begin(4 << 20);
        }
        favoured.connection.send(new Bulk(Payload.of(ZEROS, 0, 4 << 20)));
        pass(favoured, 300);
        assertThat(sizesHeard()).containsExactly(4 << 20);
    }

    @Test
    void aTricklingSenderKeepsItsRoomOnlyWhileNobodyWaits() {
        Caller holder = begin(ZEROS.length);
        trickle(holder, 10);
        assertThat(holder.far.closed).isFalse();

        begin(ZEROS.length - REST);
        pass(begin(100_000), 100);
        trickle(holder, 2);
        assertThat(sizesHeard()).isEmpty();
        trickle(holder, 2);
        assertThat(holder.far.closed).isTrue();
        assertThat(sizesHeard()).containsExactly(100_000);
    }

    @Test
    void theConnectionThatTakesNoneOfItsTinyMessagesIsClosed() {
        Caller deaf = connect();
        Caller slow = connect();
        deaf.near.full = true;
        slow.near.full = true;
        slow.connection.send(new Bulk(Payload.of(ZEROS)));
        var tiny = new EndpointFixture.Text("");
        for (int i = 0; i < 300_000; i++) {
            deaf.connection.send(tiny);
        }
        clients.cycle();
        clients.cycle();
        assertThat(clients.events).containsExactly(CloseReason.OVERFLOW);
        assertThat(slow.connection.isOpen()).isTrue();
    }

    @Test
    void aCycleIsShortHearsEveryConnectionAndFavoursNone() {
        for (int i = 0; i < 20; i++) {
            begin(1 << 20);
        }
        Caller heart = connect();
        callers.forEach(caller -> caller.near.full = false);
        while (clients.endpoint.queuedBytes() > 0) {
            clients.cycle();
        }
        heart.connection.send(new EndpointFixture.Text("beat"));
        clients.cycle();
        callers.forEach(caller -> caller.far.in.addAll(caller.near.out));

        long before = server.count(Counter.FRAMES_RECEIVED);
        server.cycle();
        assertThat(server.events).containsExactly("beat");
        assertThat(server.count(Counter.FRAMES_RECEIVED) - before)
                .isLessThanOrEqualTo(PassBudget.BYTES / FRAME_BYTES + callers.size());
        for (int i = 0; i < 2; i++) {
            server.cycle();
        }
        assertThat(callers.subList(0, 20))
                .allSatisfy(caller -> assertThat(caller.near.out.size() - caller.far.in.size())
                        .isBetween(32, 49));
    }

    private Caller connect() {
        Caller caller = new Caller(clients.endpoint.connect(new Address("server", 1)), clients.port, server.ring());
        server.take(clients.take(server.take(clients.sent())));
        callers.add(caller);
        return caller;
    }

    /** Connects, and delivers the first frame of a message. */
    private Caller begin(int size) {
        Caller caller = connect();
        caller.connection.send(new Bulk(Payload.of(ZEROS, 0, size)));
        pass(caller, 1);
        return caller;
    }

    private void pass(Caller caller, int frames) {
        caller.near.full = false;
        for (int i = 0; i < frames; i++) {
            if (caller.near.out.isEmpty()) {
                clients.cycle();
            }
            if (!caller.near.out.isEmpty()) {
                caller.far.in.add(caller.near.out.remove());
            }
            server.cycle();
        }
        caller.near.full = true;
    }

    /** One frame a second, which is an eighth of the slowest pace. */
    private void trickle(Caller caller, int seconds) {
        for (int step = 1; step <= 10 * seconds; step++) {
            server.nowNs += STEP_NS;
            server.cycle();
            if (step % 10 == 0) {
                pass(caller, 1);
            }
        }
    }

    private List<Integer> sizesHeard() {
        return server.events.stream()
                .filter(Bulk.class::isInstance)
                .map(event -> ((Bulk) event).bytes().length())
                .toList();
    }
}
