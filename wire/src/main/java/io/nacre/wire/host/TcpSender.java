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
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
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
        try (Selector selector = Selector.open()) {
            deliver(message, patience, codec, selector);
        } catch (IOException e) {
            // It is like a lost message, and there is no log to tell.
        }
        resolve();
    }

    private void deliver(Message message, Duration patience, Codec codec, Selector selector) throws IOException {
        Map<Address, TcpChannel> channels = new HashMap<>();
        Endpoint endpoint = new Endpoint(
                new Dialler(selector, resolved, channels),
                codec,
                security,
                new SystemClock(() -> 0),
                NOPLogger.NOP_LOGGER);
        Map<Address, Connection> connections = new HashMap<>();
        try {
            resolved.keySet().forEach(peer -> connections.put(peer, endpoint.connect(peer)));
            connections.values().forEach(connection -> connection.send(message));
            long startNs = System.nanoTime();
            while (endpoint.connections() > 0 && System.nanoTime() - startNs < patience.toNanos()) {
                selector.select(AeronLink::onReady, SLEEP_MILLIS);
                endpoint.cycle(DiscardingNode.INSTANCE);
                connections.forEach((peer, connection) -> {
                    if (connection.queuedBytes() == 0) {
                        Objects.requireNonNull(channels.get(peer)).finish();
                    }
                });
            }
        } finally {
            connections.values().forEach(Connection::close);
        }
    }

    /** For the next call, which uses the latest answers that have come by then. */
    private void resolve() {
        for (Address peer : peers) {
            Future<?> unused = resolver.resolve(peer, found -> resolved.put(peer, found));
        }
    }

    private record Dialler(
            Selector selector, Map<Address, InetSocketAddress> resolved, Map<Address, TcpChannel> channels)
            implements Link {
        @Override
        public int maxFrameBytes() {
            return TcpChannel.FRAME_BYTES;
        }

        @Override
        public Channel open(Address address) {
            ControlSocket control = new ControlSocket(selector, NOPLogger.NOP_LOGGER);
            control.send(new byte[] {ControlSocket.TCP_ONLY});
            control.connect(Objects.requireNonNull(resolved.get(address)));
            TcpChannel channel = new TcpChannel(control, address.toString());
            channels.put(address, channel);
            return channel;
        }

        @Override
        public @Nullable Channel accept() {
            return null;
        }
    }
}
