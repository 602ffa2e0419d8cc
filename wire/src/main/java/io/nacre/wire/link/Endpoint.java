package io.nacre.wire.link;

import io.nacre.wire.Address;
import io.nacre.wire.Clock;
import io.nacre.wire.Connection;
import io.nacre.wire.Network;
import io.nacre.wire.Node;
import io.nacre.wire.codec.Codec;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All of one process's connections, and the duty cycle that runs its node on them. For one thread. */
public final class Endpoint implements Network {
    public static final byte PROTOCOL_VERSION = 2;
    public static final long KEEP_ALIVE_NS = 500_000_000L;
    public static final long TIMEOUT_NS = 3_000_000_000L;

    /** With this many connections open, peers are turned away. */
    public static final int MAX_CONNECTIONS = 512;

    /** Beyond this many unfinished handshakes, the oldest makes way. */
    public static final int MAX_STRANGERS = 128;

    /** The room for large messages that have partly arrived, over all connections. */
    public static final int MAX_ASSEMBLING_BYTES = 100 << 20;

    /** A longer pause between cycles is this process's own fault, and is not held against its peers. */
    private static final long LONGEST_COUNTED_PAUSE_NS = 250_000_000L;

    private static final int ACCEPTS_PER_CYCLE = 16;

    private final Link link;
    private final Security security;
    private final Clock clock;
    private final SharedBuffers shared;
    private final List<SealedConnection> connections = new ArrayList<>();
    private long lastCycleNs;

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
        awakeNs += Math.min(nowNs - lastCycleNs, LONGEST_COUNTED_PAUSE_NS);
        lastCycleNs = nowNs;
        shared.counters.add(Counter.DROPPED_STRAY, link.takeStrays());
        boolean more = accept();
        // Connections that the node opens meanwhile wait for the next cycle, so that a cycle always ends.
        for (int i = 0, count = connections.size(); i < count; i++) {
            more |= connections.get(i).receive(node, nowNs, awakeNs);
        }
        for (int i = 0, left = connections.size(); left > 0; left--) {
            if (connections.get(i).isOpen()) {
                i++;
            } else {
                connections.remove(i).report(node);
            }
        }
        if (queuedBytes() > 0) {
            // So that a replica starts on a write while its primary is still storing it.
            more |= flush();
            link.transmit();
        }
        more |= node.doWork() > 0;
        return flush() || more;
    }

    /** Hands queued bytes to the link without calling the node. Returns true if there is more to do at once. */
    public boolean flush() {
        long nowNs = clock.nanoTime();
        boolean more = false;
        for (int i = 0; i < connections.size(); i++) {
            SealedConnection connection = connections.get(i);
            more |= connection.flush(nowNs) || !connection.isOpen();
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
        SealedConnection oldest = null;
        int strangers = 0;
        for (SealedConnection connection : connections) {
            if (connection.isStranger() && strangers++ == 0) {
                oldest = connection;
            }
        }
        if (strangers < MAX_STRANGERS && connections.size() < MAX_CONNECTIONS) {
            return true;
        }
        shared.counters.add(Counter.DROPPED_CROWDED, 1);
        if (oldest == null) {
            return false;
        }
        oldest.close();
        connections.remove(oldest);
        return true;
    }
}
