package io.nacre.wire.host;

import io.nacre.wire.Address;
import io.nacre.wire.link.Channel;
import io.nacre.wire.link.Endpoint;
import io.nacre.wire.link.Link;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The real network. A client's is TCP sockets alone, and loads nothing of Aeron, which would need JVM flags. Only
 * {@link #wake} and {@link #wakeSoon} may be called from other threads.
 */
final class SocketLink implements Link, AutoCloseable {
    /** With Aeron's header, one full loopback packet. */
    static final int FRAME_BYTES = PacketSize.LOOPBACK - 32;

    private static final long NAP_MILLIS = 1;
    private static final long LEAVING_NS = 250_000_000L;

    private record DaemonParts(Listener listener, AeronCarrier aeron, AdmissionCheck admission, Transport transport) {}

    private final Resolver resolver = new Resolver(this::wake);
    private final Queue<Runnable> resolvedDials = new ConcurrentLinkedQueue<>();
    private final ArrayDeque<AutoCloseable> owned = new ArrayDeque<>();
    private final Sockets sockets;
    private final @Nullable DaemonParts daemon;
    private volatile boolean woken;
    private volatile boolean sleeping;
    private volatile boolean napping;
    private long sleptNs;

    SocketLink(HostConfig.@Nullable Listening listening) throws IOException {
        try {
            sockets = own(new Sockets(LoggerFactory.getLogger(SocketLink.class)));
            daemon = listening == null ? null : listen(listening, sockets);
        } catch (IOException | RuntimeException e) {
            release();
            throw e;
        }
    }

    @Override
    public int maxFrameBytes() {
        return FRAME_BYTES;
    }

    @Override
    public Channel open(Address address) {
        RecordSocket socket = sockets.create();
        resolver.resolve(address, found -> resolvedDials.add(() -> socket.connect(found)));
        return daemon == null || daemon.transport == Transport.TCP
                ? new TcpChannel(socket, address.toString())
                : new DaemonChannel(socket, address.toString(), daemon.aeron, true);
    }

    @Override
    public @Nullable Channel accept() {
        SocketChannel accepted = daemon == null ? null : daemon.listener.accept();
        if (daemon == null || accepted == null) {
            return null;
        }
        String name = String.valueOf(accepted.socket().getRemoteSocketAddress());
        RecordSocket socket = sockets.create();
        socket.adopt(accepted);
        return new DaemonChannel(socket, name, daemon.aeron, false);
    }

    @Override
    public long takeStrays() {
        return daemon == null ? 0 : daemon.aeron.driver().filter().takeStrays();
    }

    @Override
    public void transmit() {
        if (daemon != null && daemon.aeron.transmit()) {
            woken = true;
        }
    }

    /** Sends what was offered, and takes in what arrived. It waits at most so long for a packet or a {@link #wake}. */
    void poll(long sleepMillis) throws IOException {
        boolean busy = daemon != null && daemon.aeron.beforeSleep();
        sleeping = sleepMillis > 0 && !busy;
        int ready;
        if (sleeping && !woken) {
            long startNs = System.nanoTime();
            if (daemon != null) {
                daemon.aeron.awaitBurst();
            }
            boolean brief = napping || (daemon != null && daemon.aeron.isRepairing(startNs));
            ready = sockets.select(brief ? NAP_MILLIS : sleepMillis);
            sleptNs += System.nanoTime() - startNs;
        } else {
            ready = sockets.select(0);
        }
        sleeping = false;
        woken = false;
        for (Runnable dial = resolvedDials.poll(); dial != null; dial = resolvedDials.poll()) {
            dial.run();
        }
        if (daemon != null) {
            daemon.aeron.afterSleep(ready > 0);
        }
    }

    AdmissionCheck admission() {
        return Objects.requireNonNull(daemon, "a client takes no connections").admission;
    }

    void checkAdmission(Endpoint endpoint, long nowNs) {
        if (daemon != null && daemon.admission.isDue(nowNs)) {
            daemon.admission.run(
                    nowNs,
                    new AdmissionCheck.Symptoms(
                            endpoint.connections(),
                            endpoint.strangers(),
                            daemon.aeron.driver().errors(),
                            daemon.listener.error()));
        }
    }

    long sleptNanos() {
        return sleptNs;
    }

    void wake() {
        woken = true;
        if (sleeping) {
            sockets.selector().wakeup();
        }
    }

    /** Ends the sleep within a millisecond or so, and costs nothing while the link {@linkplain #nap naps}. */
    void wakeSoon() {
        if (!napping) {
            wake();
        }
    }

    /** Keeps sleeps brief, or no longer. Whoever ends that must then look for work that {@link #wakeSoon} announced. */
    void nap(boolean brief) {
        napping = brief;
    }

    /** Tells every peer that this process is going, and gives the frames in flight a moment to arrive. */
    void leave() throws IOException {
        if (daemon != null) {
            daemon.listener.close();
        }
        sockets.leave();
        long startNs = System.nanoTime();
        while (sockets.areLingering() && System.nanoTime() - startNs < LEAVING_NS) {
            poll(NAP_MILLIS);
        }
    }

    @Override
    public void close() {
        sockets.leave();
        release();
    }

    int port() {
        return Objects.requireNonNull(daemon).listener.bound().getPort();
    }

    private DaemonParts listen(HostConfig.Listening config, Sockets on) throws IOException {
        DriverDirectory directory = own(DriverDirectory.inside(config.directory()));
        Listener listener = own(Listener.bind(config.address(), on.selector()));
        return new DaemonParts(
                listener,
                own(new AeronCarrier(directory.aeron(), on.selector(), listener.bound(), config.address())),
                new AdmissionCheck(directory.aeron(), AdmissionCheck::canOpenDescriptors, System.nanoTime()),
                config.transport());
    }

    private <T extends AutoCloseable> T own(T resource) {
        owned.push(resource);
        return resource;
    }

    private void release() {
        resolver.close();
        CloseHelper.quietCloseAll(owned);
    }
}
