package io.nacre.wire.host;

import io.aeron.exceptions.AeronException;
import io.nacre.wire.Address;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.Selector;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** A daemon's Aeron driver and the channels on it. It knows when the driver needs a turn. */
final class AeronCarrier implements AutoCloseable {
    private static final long BURST_NS = 200_000;

    private final List<AeronChannel> channels = new ArrayList<>();
    private final SecureRandom random = new SecureRandom();
    private final InetSocketAddress bound;
    private final Driver driver;
    private boolean stirred;
    private boolean probing;
    private boolean inBurst;

    /** Takes the UDP port of {@code bound}, which is where {@code asked} led. */
    AeronCarrier(Path directory, Selector selector, InetSocketAddress bound, Address asked) throws IOException {
        this.bound = bound;
        this.driver = new Driver(directory, selector);
        try {
            // The driver keeps a port only while something subscribes on it. Nobody is told this subscription's ids.
            driver.aeron().addSubscription(AeronUris.subscription(bound, unguessableId()), unguessableId());
        } catch (AeronException e) {
            driver.close();
            throw new PortInUseException(new Address(asked.host(), bound.getPort()), e);
        }
    }

    AeronChannel open(RecordSocket socket, String name, boolean connector) {
        AeronChannel channel = new AeronChannel(this, socket, name, connector);
        channels.add(channel);
        return channel;
    }

    Driver driver() {
        return driver;
    }

    int unguessableId() {
        return random.nextInt(1, Integer.MAX_VALUE);
    }

    /** Notes that the driver has something to do. */
    void stir() {
        stirred = true;
    }

    /** Sends what was offered. Returns true if the turn took packets in, which no sleep must keep waiting. */
    boolean transmit() {
        return stirred && driver.turn(1);
    }

    /** Frames leave before any sleep. Returns true if there must be none. */
    boolean beforeSleep() {
        // A second quiet turn sends the flow-control messages that the first made due.
        boolean busy = stirred && driver.turn(2);
        stirred = false;
        advanceChannels();
        return busy || stirred;
    }

    /** Notes that a frame of many packets has begun to arrive. */
    void expectBurst() {
        inBurst = true;
    }

    /** Lets the rest of a burst gather in the socket. To wake for each small packet costs more than to read it. */
    void awaitBurst() {
        if (inBurst) {
            LockSupport.parkNanos(BURST_NS);
        }
    }

    /** Whether a lost packet may need attention within a millisecond. */
    boolean isRepairing(long nowNs) {
        return probing || driver.losses().areUnderRepair(nowNs);
    }

    /** Takes in what arrived. */
    void afterSleep(boolean anyReady) {
        inBurst = false;
        if (anyReady || stirred || driver.isDue()) {
            stirred |= driver.turn(1);
            advanceChannels();
        }
    }

    /** Where to receive from a peer that sees this process at {@code local}: the listening port, if that serves. */
    InetSocketAddress receivingAt(InetAddress local) {
        InetAddress host = bound.getAddress();
        boolean covers = host.isAnyLocalAddress() && (host instanceof Inet6Address || local instanceof Inet4Address);
        return covers || host.equals(local) ? bound : new InetSocketAddress(local, 0);
    }

    @Override
    public void close() {
        driver.close();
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
}
