package io.nacre.bench.chaos;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.agrona.CloseHelper;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Forwards the wire's TCP sockets. A cut holds back their records and their end, so it hides a peer's death too.
 * A calling daemon's READY record is given a port of the relay's, so that answers pass the relay as well.
 */
final class TcpRelay implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TcpRelay.class);
    private static final byte READY = 2;
    private static final int LONG_RECORD = 0xff;
    private static final int KIND_AT = 0;
    private static final int PORT_AT = 1;

    private interface Filter {
        void apply(ByteBuffer record) throws IOException;
    }

    private final UdpRelay udp;
    private final ExecutorService threads = BackgroundThreads.pool("nacre-tcp-relay");
    private final Set<AutoCloseable> open = ConcurrentHashMap.newKeySet();

    TcpRelay(UdpRelay udp) {
        this.udp = udp;
    }

    void add(RelayRoute route) throws IOException {
        ServerSocket server = new ServerSocket();
        open.add(server);
        server.bind(route.front());
        threads.execute(() -> {
            try {
                while (true) {
                    Socket caller = server.accept();
                    open.add(caller);
                    threads.execute(() -> serve(route, caller));
                }
            } catch (IOException | RejectedExecutionException e) {
                LOG.debug("The relay on {} ends", route.front(), e);
            }
        });
    }

    private void serve(RelayRoute route, Socket caller) {
        Socket callee = new Socket();
        List<AutoCloseable> parts = new ArrayList<>(List.of(caller, callee));
        open.add(callee);
        try {
            route.out().awaitUncut();
            route.back().awaitUncut();
            callee.connect(route.target());
            Future<Boolean> answers = threads.submit(() -> {
                pump(callee, caller, route.back(), record -> {});
                return true;
            });
            pump(caller, callee, route.out(), record -> {
                if (record.limit() >= PORT_AT + Character.BYTES && record.get(KIND_AT) == READY) {
                    DatagramChannel front = udp.add(new RelayRoute(
                            new InetSocketAddress(callee.getLocalAddress(), 0),
                            new InetSocketAddress(caller.getInetAddress(), record.getChar(PORT_AT)),
                            /* out= */ route.back(),
                            /* back= */ route.out()));
                    parts.add(front);
                    record.putChar(PORT_AT, (char) front.socket().getLocalPort());
                }
            });
            answers.get();
        } catch (IOException | ExecutionException | RejectedExecutionException e) {
            LOG.debug("Cannot relay to {}; the caller sees its socket end", route.target(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            CloseHelper.quietCloseAll(parts);
            parts.forEach(open::remove);
        }
    }

    /** Passes records on until the sender ends, and then ends this direction. */
    private static void pump(Socket from, Socket to, RelayLink link, Filter filter) throws InterruptedException {
        try {
            to.setTcpNoDelay(true);
            var in = new DataInputStream(new BufferedInputStream(from.getInputStream()));
            var out = new DataOutputStream(new BufferedOutputStream(to.getOutputStream()));
            int delayedBytes = 0;
            for (int first = in.read(); first >= 0; first = in.read()) {
                byte[] record = new byte[first == LONG_RECORD ? in.readUnsignedShort() : first];
                in.readFully(record);
                filter.apply(ByteBuffer.wrap(record));
                // All that has arrived by now waits together.
                if (delayedBytes <= 0) {
                    delayedBytes = in.available();
                    TimeUnit.NANOSECONDS.sleep(link.streamDelay());
                } else {
                    delayedBytes -= record.length + (first == LONG_RECORD ? 1 + Character.BYTES : 1);
                }
                link.awaitUncut();
                out.write(first);
                if (first == LONG_RECORD) {
                    out.writeShort(record.length);
                }
                out.write(record);
                out.flush();
            }
        } catch (IOException e) {
            LOG.debug("A relayed socket broke", e);
        }
        link.awaitUncut();
        CloseHelper.quietClose(to::shutdownOutput);
    }

    @Override
    public void close() {
        threads.shutdownNow();
        open.forEach(CloseHelper::quietClose);
    }
}
