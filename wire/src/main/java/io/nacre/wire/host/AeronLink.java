package io.nacre.wire.host;

import io.aeron.Aeron;
import io.aeron.exceptions.AeronException;
import io.aeron.protocol.DataHeaderFlyweight;
import io.nacre.wire.Address;
import io.nacre.wire.link.Channel;
import io.nacre.wire.link.Endpoint;
import io.nacre.wire.link.Link;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** The real network. Only {@link #wake} and {@link #wakeSoon} may be called from other threads. */
final class AeronLink implements Link, AutoCloseable {
    /** Two full loopback packets. */
    private static final int FRAME_BYTES = 2 * (PacketSize.LOOPBACK - DataHeaderFlyweight.HEADER_LENGTH);

    /** Packets and {@link #wake} end a sleep, so only timers wait this long. */
    private static final long SLEEP_MILLIS = 10;

    private static final long NAP_MILLIS = 1;
    private static final long LEAVING_NS = 250_000_000L;

    private final List<AeronChannel> channels = new ArrayList<>();
    private final SecureRandom random = new SecureRandom();
    private final Resolver resolver = new Resolver(this::wake);
    private final Selector selector;
    private final @Nullable Listener listener;
    private final DriverDirectory directory;
    private final Driver driver;
    private final AdmissionCheck admission;
    private final ArrayDeque<AutoCloseable> owned = new ArrayDeque<>();
    private volatile boolean woken;
    private volatile boolean sleeping;
    private volatile boolean napping;
    private boolean stirred;
    private long sleptNs;
    private boolean probing;

    AeronLink(HostConfig config) throws IOException {
        try {
            selector = own(Selector.open());
            directory = own(
                    config.directory() == null
                            ? DriverDirectory.temporary(Path.of(System.getProperty("java.io.tmpdir")))
                            : DriverDirectory.inside(config.directory()));
            listener = config.listen() == null ? null : own(Listener.bind(config.listen(), selector));
            driver = own(new Driver(directory.aeron(), selector));
            admission = new AdmissionCheck(directory.aeron(), AdmissionCheck::canOpenDescriptors, System.nanoTime());
            if (listener != null) {
                holdUdpPort(listener.bound(), Objects.requireNonNull(config.listen()));
            }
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
        return add(AeronChannel.dialling(this, address, resolver));
    }

    @Override
    public @Nullable Channel accept() {
        SocketChannel socket = listener == null ? null : listener.accept();
        return socket == null ? null : add(AeronChannel.accepted(this, socket)).orTcp();
    }

    @Override
    public long takeStrays() {
        return driver.filter().takeStrays();
    }

    @Override
    public void transmit() {
        // The turn may take packets in too, and no sleep must keep those waiting.
        if (driver.turn(1)) {
            woken = true;
        }
    }

    /** Sends what was offered, and takes in what arrived. If {@code maySleep}, waits until there may be something. */
    void poll(boolean maySleep) throws IOException {
        // Frames leave before any sleep. A second quiet turn sends the flow-control messages that the first made due.
        boolean busy = stirred && driver.turn(2);
        stirred = false;
        advanceChannels();
        sleeping = true;
        int ready;
        if (maySleep && !busy && !stirred && !woken) {
            long startNs = System.nanoTime();
            boolean brief = napping || probing || driver.losses().areUnderRepair(startNs);
            ready = selector.select(AeronLink::onReady, brief ? NAP_MILLIS : SLEEP_MILLIS);
            sleptNs += System.nanoTime() - startNs;
        } else {
            ready = selector.selectNow(AeronLink::onReady);
        }
        sleeping = false;
        woken = false;
        if (ready > 0 || stirred || driver.isDue()) {
            stirred |= driver.turn(1);
            advanceChannels();
        }
    }

    AdmissionCheck admission() {
        return admission;
    }

    void checkAdmission(Endpoint endpoint, long nowNs) {
        if (listener != null && admission.isDue(nowNs)) {
            admission.run(
                    nowNs,
                    new AdmissionCheck.Symptoms(
                            endpoint.connections(), endpoint.strangers(), driver.errors(), listener.error()));
        }
    }

    long sleptNanos() {
        return sleptNs;
    }

    void wake() {
        woken = true;
        if (sleeping) {
            selector.wakeup();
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
        CloseHelper.close(listener);
        for (AeronChannel channel : channels) {
            channel.sayBye(true);
        }
        long startNs = System.nanoTime();
        while (channels.stream().anyMatch(AeronChannel::isAwaited) && System.nanoTime() - startNs < LEAVING_NS) {
            poll(true);
        }
    }

    @Override
    public void close() {
        for (AeronChannel channel : channels) {
            channel.sayBye(true);
            channel.close();
        }
        release();
    }

    int port() {
        return Objects.requireNonNull(listener).bound().getPort();
    }

    Selector selector() {
        return selector;
    }

    Aeron aeron() {
        return driver.aeron();
    }

    PacketFilter filter() {
        return driver.filter();
    }

    int unguessableId() {
        return random.nextInt(1, Integer.MAX_VALUE);
    }

    /** Notes that the driver has something to do. */
    void stir() {
        stirred = true;
    }

    /** Where to receive from a peer that sees this process at {@code local}: the listening port, if that serves. */
    InetSocketAddress receivingAt(InetAddress local) {
        if (listener != null) {
            InetAddress bound = listener.bound().getAddress();
            boolean covers =
                    bound.isAnyLocalAddress() && (bound instanceof Inet6Address || local instanceof Inet4Address);
            if (covers || bound.equals(local)) {
                return listener.bound();
            }
        }
        return new InetSocketAddress(local, 0);
    }

    /** The driver keeps a port only while something subscribes on it. Nobody is told this subscription's ids. */
    private void holdUdpPort(InetSocketAddress bound, Address asked) {
        try {
            driver.aeron().addSubscription(AeronUris.subscription(bound, unguessableId()), unguessableId());
        } catch (AeronException e) {
            throw new PortInUseException(new Address(asked.host(), bound.getPort()), e);
        }
    }

    private AeronChannel add(AeronChannel channel) {
        channels.add(channel);
        return channel;
    }

    private void advanceChannels() {
        long nowNs = System.nanoTime();
        boolean lossy = driver.losses().areLikely(nowNs);
        probing = false;
        for (int i = channels.size() - 1; i >= 0; i--) {
            if (!channels.get(i).advance()) {
                channels.remove(i);
                stirred = true;
            } else if (lossy) {
                probing |= channels.get(i).probe(nowNs);
            }
        }
    }

    private <T extends AutoCloseable> T own(T resource) {
        owned.push(resource);
        return resource;
    }

    private void release() {
        resolver.close();
        CloseHelper.quietCloseAll(owned);
    }

    static void onReady(SelectionKey key) {
        if (key.attachment() instanceof Runnable handler) {
            handler.run();
        }
    }
}
