package io.nacre.bench.chaos;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import org.agrona.CloseHelper;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Forwards datagrams as a NAT does: each sender gets a socket of its own, on which Aeron's flow control comes back. */
final class UdpRelay implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(UdpRelay.class);
    private static final int SOCKET_BYTES = 2 << 20;
    private static final int MAX_HELD = 4096;
    private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(30);
    private static final long TICK_MILLIS = 100;

    private record Sender(DatagramChannel front, SocketAddress address) {}

    private record Held(long dueNanos, DatagramChannel via, SocketAddress to, ByteBuffer bytes) {}

    private static final class Flow {
        final DatagramChannel channel;
        long usedNanos;

        Flow(DatagramChannel channel) {
            this.channel = channel;
        }
    }

    private interface Handler {
        void onDatagram(DatagramChannel channel, SocketAddress from) throws IOException;
    }

    private final Selector selector = Selector.open();
    private final ExecutorService thread = BackgroundThreads.pool("nacre-udp-relay");
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(1 << 16);
    private final Map<Sender, Flow> flows = new HashMap<>();
    private final PriorityQueue<Held> held = new PriorityQueue<>(Comparator.comparingLong(Held::dueNanos));
    private CompletableFuture<?> running = CompletableFuture.completedFuture(true);
    private volatile boolean closed;

    UdpRelay() throws IOException {}

    /** Any thread may add a route. Closing the channel removes it. */
    DatagramChannel add(RelayRoute route) throws IOException {
        return listen(route.front(), (front, from) -> {
            Sender sender = new Sender(front, from);
            Flow flow = flows.get(sender);
            if (flow == null) {
                flow = new Flow(listen(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                        (back, daemon) -> pass(route.back(), front, from)));
                flows.put(sender, flow);
            }
            flow.usedNanos = System.nanoTime();
            pass(route.out(), flow.channel, route.target());
        });
    }

    void start() {
        running = CompletableFuture.runAsync(this::run, thread);
    }

    /** Throws if the relay has failed, which would otherwise look like a fault of the cluster. */
    void check() {
        if (running.isDone()) {
            running.join();
        }
    }

    private DatagramChannel listen(InetSocketAddress address, Handler handler) throws IOException {
        DatagramChannel channel = DatagramChannel.open(StandardProtocolFamily.INET);
        try {
            channel.setOption(StandardSocketOptions.SO_RCVBUF, SOCKET_BYTES).bind(address);
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, handler);
        } catch (IOException e) {
            channel.close();
            throw e;
        }
        selector.wakeup();
        return channel;
    }

    private void run() {
        try {
            while (!closed) {
                selector.select(held.isEmpty() ? TICK_MILLIS : 1);
                for (SelectionKey key : selector.selectedKeys()) {
                    receive((DatagramChannel) key.channel(), (Handler) key.attachment());
                }
                selector.selectedKeys().clear();
                release(System.nanoTime());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void receive(DatagramChannel channel, Handler handler) throws IOException {
        try {
            SocketAddress from = channel.receive(buffer.clear());
            if (from != null) {
                buffer.flip();
                handler.onDatagram(channel, from);
            }
        } catch (ClosedChannelException e) {
            LOG.debug("A route went while it had a datagram", e);
        }
    }

    private void pass(RelayLink link, DatagramChannel via, SocketAddress to) throws IOException {
        long now = System.nanoTime();
        OptionalLong delay = link.fate(buffer.remaining(), now);
        if (delay.equals(OptionalLong.of(0))) {
            via.send(buffer, to);
        } else if (delay.isPresent() && held.size() < MAX_HELD) {
            ByteBuffer copy =
                    ByteBuffer.allocate(buffer.remaining()).put(buffer).flip();
            held.add(new Held(now + delay.getAsLong(), via, to, copy));
        }
    }

    private void release(long nowNanos) throws IOException {
        while (!held.isEmpty() && held.element().dueNanos() - nowNanos <= 0) {
            Held datagram = held.remove();
            try {
                datagram.via().send(datagram.bytes(), datagram.to());
            } catch (ClosedChannelException e) {
                LOG.debug("A route went while a datagram waited", e);
            }
        }
        for (Iterator<Flow> all = flows.values().iterator(); all.hasNext(); ) {
            Flow flow = all.next();
            if (nowNanos - flow.usedNanos > IDLE_NANOS) {
                flow.channel.close();
                all.remove();
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        running.handle((result, failure) -> true).join();
        thread.shutdown();
        selector.keys().forEach(key -> CloseHelper.quietClose(key.channel()));
        CloseHelper.quietClose(selector);
    }
}
