package io.nacre.wire.host;

import io.nacre.wire.Address;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Schema;
import io.nacre.wire.auth.Key;
import io.nacre.wire.auth.KeySecurity;
import io.nacre.wire.codec.Codec;
import io.nacre.wire.link.Channel;
import io.nacre.wire.link.Endpoint;
import io.nacre.wire.link.Link;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.helpers.NOPLogger;

/**
 * Sends a small message to a fixed set of daemons, each over a sealed TCP connection of its own. It uses no host, no
 * file and no log, and never waits for a name server, so it works while those hang. Any thread may call it.
 */
public final class TcpSender {
    private static final long SLEEP_MILLIS = 10;

    private final KeySecurity security;
    private final Schema schema;
    private final List<Address> peers;
    private final Resolver resolver = new Resolver(() -> {});
    private final Map<Address, InetSocketAddress> resolved = new ConcurrentHashMap<>();
    private @Nullable Codec codec;

    TcpSender(Key key, Schema schema, List<Address> peers) {
        this.security = new KeySecurity(key);
        this.schema = schema;
        this.peers = peers.stream().distinct().toList();
        resolve();
    }

    /**
     * Returns once every peer has hung up, which it does after its node has had the message, or when {@code patience}
     * is over. A peer that cannot be reached is passed over.
     */
    public synchronized void send(Message message, Duration patience) {
        // Most processes never send, and should not pay for a second codec when they start.
        codec = codec == null ? new Codec(schema) : codec;
        try (Sockets sockets = new Sockets(NOPLogger.NOP_LOGGER)) {
            deliver(message, patience, codec, sockets);
        } catch (IOException e) {
            // It is like a lost message, and there is no log to tell.
        }
        resolve();
    }

    private void deliver(Message message, Duration patience, Codec codec, Sockets sockets) throws IOException {
        Endpoint endpoint = new Endpoint(
                new Dialler(sockets, resolved), codec, security, new SystemClock(() -> 0), NOPLogger.NOP_LOGGER);
        List<Connection> connections =
                resolved.keySet().stream().map(endpoint::connect).toList();
        connections.forEach(connection -> connection.send(message));
        long startNs = System.nanoTime();
        while ((endpoint.queuedBytes() > 0 || sockets.areLingering())
                && System.nanoTime() - startNs < patience.toNanos()) {
            sockets.select(SLEEP_MILLIS);
            endpoint.cycle(DiscardingNode.INSTANCE);
            connections.stream()
                    .filter(connection -> connection.queuedBytes() == 0)
                    .forEach(Connection::close);
        }
        connections.forEach(Connection::close);
    }

    /** For the next call, which uses the latest answers that have come by then. */
    private void resolve() {
        for (Address peer : peers) {
            resolver.resolve(peer, found -> resolved.put(peer, found));
        }
    }

    private record Dialler(Sockets sockets, Map<Address, InetSocketAddress> resolved) implements Link {
        @Override
        public int maxFrameBytes() {
            return SocketLink.FRAME_BYTES;
        }

        @Override
        public Channel open(Address address) {
            RecordSocket socket = sockets.create();
            socket.connect(Objects.requireNonNull(resolved.get(address)));
            return new TcpChannel(socket, address.toString());
        }

        @Override
        public @Nullable Channel accept() {
            return null;
        }
    }
}
