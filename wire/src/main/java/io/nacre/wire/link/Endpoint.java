package io.nacre.wire.link;

import io.nacre.wire.Address;
import io.nacre.wire.Clock;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Network;
import io.nacre.wire.Node;
import io.nacre.wire.codec.Codec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All of one process's connections, and the duty cycle that runs its node on them. For one thread. */
public final class Endpoint implements Network {
    public static final byte PROTOCOL_VERSION = 2;
    public static final long KEEP_ALIVE_NS = 500_000_000L;
    public static final long TIMEOUT_NS = 3_000_000_000L;

    /** With this many connections open, the oldest unfinished handshake makes way, or else a new peer is turned away. */
    public static final int MAX_CONNECTIONS = 512;

    /** The room for large messages that have partly arrived, over all connections. Further ones wait for it. */
    public static final int MAX_ASSEMBLING_BYTES = 64 << 20;

    /** Over all connections. A tiny message is two slices, and takes many times its size in memory. */
    private static final int MAX_QUEUED_SLICES = 1 << 19;

    /** A longer pause between cycles, beyond a planned sleep, is this process's own fault, and is not held against its peers. */
    private static final long LONGEST_COUNTED_PAUSE_NS = 250_000_000L;

    private static final int ACCEPTS_PER_CYCLE = 16;

    private final Link link;
    private final Security security;
    private final Clock clock;
    private final SharedBuffers shared;
    private final List<SealedConnection> connections = new ArrayList<>();
    private final PassBudget receiving = new PassBudget();
    private final PassBudget sending = new PassBudget();
    private long lastCycleNs;
    private long plannedSleepNs;

    /** How long this process has been listening, pauses left out. */
    private long awakeNs;

    public Endpoint(Link link, Codec codec, Security security, Clock clock) {
        this(link, codec, security, clock, LoggerFactory.getLogger(Endpoint.class));
    }

    public Endpoint(Link link, Codec codec, Security security, Clock clock, Logger log) {
        this.link = link;
        this.security = security;
        this.clock = clock;
        this.shared = new SharedBuffers(codec, link.maxFrameBytes(), log);
        this.lastCycleNs = clock.nanoTime();
    }

    public Counters counters() {
        return shared.counters;
    }

    @Override
    public Connection connect(Address address) {
        SealedConnection connection = new SealedConnection(link.open(address), shared, security, true, awakeNs);
        connections.add(connection);
        return connection;
    }

    /** Delivers what arrived, lets the node work, and sends. Returns true to be called again at once. */
    public boolean cycle(Node node) {
        long nowNs = clock.nanoTime();
        awakeNs += Math.min(nowNs - lastCycleNs, plannedSleepNs + LONGEST_COUNTED_PAUSE_NS);
        plannedSleepNs = 0;
        lastCycleNs = nowNs;
        shared.counters.add(Counter.DROPPED_STRAY, link.takeStrays());
        boolean more = accept();
        more |= receive(node, nowNs);
        for (int i = 0, left = connections.size(); left > 0; left--) {
            if (connections.get(i).isOpen()) {
                i++;
            } else {
                connections.remove(i).report(node);
            }
        }
        long queued = queuedBytes();
        if (queued > MAX_QUEUED_SLICES) {
            limitSlices();
        }
        if (queued > 0) {
            // So that a replica starts on a write while its primary is still storing it.
            more |= flush();
            link.transmit();
        }
        more |= node.doWork() > 0;
        more |= flush();
        return shared.room.takeNews() || more;
    }

    /** How long a process whose node {@linkplain Node#isIdle is idle} may now sleep, unless something arrives. */
    public long planSleep() {
        long nowNs = clock.nanoTime();
        plannedSleepNs = KEEP_ALIVE_NS;
        for (SealedConnection connection : connections) {
            plannedSleepNs = Math.min(plannedSleepNs, Math.max(0, connection.nanosToKeepAlive(nowNs)));
        }
        return plannedSleepNs;
    }

    /** Hands queued bytes to the link without calling the node. Returns true if there is more to do at once. */
    public boolean flush() {
        long nowNs = clock.nanoTime();
        boolean more = false;
        int count = connections.size();
        for (int n = 0, i = sending.begin(count); n < count; n++, i = i + 1 < count ? i + 1 : 0) {
            SealedConnection connection = connections.get(i);
            sending.turnTo(i);
            more |= connection.flush(sending, nowNs) || !connection.isOpen();
        }
        return more;
    }

    /** Bytes that the link has not taken yet, over all connections. */
    public long queuedBytes() {
        long total = 0;
        for (SealedConnection connection : connections) {
            total += connection.queuedBytes();
        }
        return total;
    }

    /** How many connections there are, {@link #strangers} included. */
    public int connections() {
        return connections.size();
    }

    /** How many peers have connected and have yet to prove a key. */
    public int strangers() {
        return (int) connections.stream().filter(SealedConnection::isStranger).count();
    }

    /** Connections that the node opens meanwhile wait for the next cycle, so that a cycle always ends. */
    private boolean receive(Node node, long nowNs) {
        boolean more = false;
        int count = connections.size();
        for (int n = 0, i = receiving.begin(count); n < count; n++, i = i + 1 < count ? i + 1 : 0) {
            receiving.turnTo(i);
            more |= connections.get(i).receive(node, receiving, nowNs, awakeNs);
        }
        return more;
    }

    /** A peer that asks and asks, and takes no answer, must not fill the heap. */
    private void limitSlices() {
        while (connections.stream().mapToLong(SealedConnection::queuedSlices).sum() > MAX_QUEUED_SLICES) {
            Collections.max(connections, Comparator.comparingInt(SealedConnection::queuedSlices))
                    .fail(CloseReason.OVERFLOW);
        }
    }

    private boolean accept() {
        for (int i = 0; i < ACCEPTS_PER_CYCLE; i++) {
            Channel channel = link.accept();
            if (channel == null) {
                return false;
            }
            if (makeRoom()) {
                connections.add(new SealedConnection(channel, shared, security, false, awakeNs));
            } else {
                channel.close();
            }
        }
        return true;
    }

    private boolean makeRoom() {
        if (connections.size() < MAX_CONNECTIONS) {
            return true;
        }
        shared.counters.add(Counter.DROPPED_CROWDED, 1);
        SealedConnection oldest = connections.stream()
                .filter(SealedConnection::isStranger)
                .findFirst()
                .orElse(null);
        if (oldest == null) {
            return false;
        }
        oldest.close();
        connections.remove(oldest);
        return true;
    }
}
