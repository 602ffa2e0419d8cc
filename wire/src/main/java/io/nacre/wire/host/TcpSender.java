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
public final class TcpSender implements AutoCloseable {
    private static final long SLEEP_MILLIS = 10;

    private final List<Address> peers;
    private final Selector selector;
    private final Endpoint endpoint;
    private final Resolver resolver = new Resolver(() -> {});
    private final Map<Address, InetSocketAddress> resolved = new ConcurrentHashMap<>();
    private final Map<Address, TcpChannel> channels = new HashMap<>();

    public TcpSender(Key key, Schema schema, List<Address> peers) throws IOException {
        this.peers = peers.stream().distinct().toList();
        this.endpoint = new Endpoint(
                new Dialler(), new Codec(schema), new KeySecurity(key), new SystemClock(() -> 0), NOPLogger.NOP_LOGGER);
        this.selector = Selector.open();
        resolve();
    }

    /**
     * Returns once every peer has hung up, which it does after its node has had the message, or when {@code patience}
     * is over. A peer that cannot be reached is passed over.
     */
    public synchronized void send(Message message, Duration patience) {
        long startNs = System.nanoTime();
        Map<Address, Connection> open = new HashMap<>();
        // The endpoint has slept since the last call, and must not count that against the new connections.
        endpoint.cycle(DeafNode.INSTANCE);
        try {
            for (Address peer : peers) {
                if (selector.isOpen() && resolved.containsKey(peer)) {
                    Connection connection = endpoint.connect(peer);
                    open.put(peer, connection);
                    connection.send(message);
                }
            }
            while (open.values().stream().anyMatch(Connection::isOpen)
                    && System.nanoTime() - startNs < patience.toNanos()) {
                selector.select(AeronLink::onReady, SLEEP_MILLIS);
                endpoint.cycle(DeafNode.INSTANCE);
                open.forEach((peer, connection) -> {
                    if (connection.queuedBytes() == 0) {
                        Objects.requireNonNull(channels.get(peer)).finish();
                    }
                });
            }
        } catch (IOException e) {
            // Like a lost message, and there is no log to tell.
        } finally {
            open.values().forEach(Connection::close);
        }
        resolve();
    }

    @Override
    public synchronized void close() throws IOException {
        resolver.close();
        selector.close();
    }

    /** For the next call, which uses the latest answers that have come by then. */
    private void resolve() {
        for (Address peer : peers) {
            Future<?> unused = resolver.resolve(peer, found -> resolved.put(peer, found));
        }
    }

    private final class Dialler implements Link {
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
