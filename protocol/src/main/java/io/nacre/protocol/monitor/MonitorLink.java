package io.nacre.protocol.monitor;

import io.nacre.wire.Address;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Network;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A session's connection to one monitor, and what it last learned there. */
final class MonitorLink {
    private static final long RETRY_NS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long REFUSED_RETRY_NS = TimeUnit.SECONDS.toNanos(1);
    private static final long GIVE_UP_NS = TimeUnit.SECONDS.toNanos(5);

    final Address address;

    @Nullable
    Connection connection;

    long heardNs;
    NoLeaderReason noLeaderReason = NoLeaderReason.UNREACHABLE;
    private long retryNs;

    MonitorLink(Address address, long nowNs) {
        this.address = address;
        this.retryNs = nowNs;
    }

    /** Connects if a try is due, and replaces a connection that has long been silent. */
    void probe(Network network, Subscription.Subscribe subscribe, long nowNs) {
        if (connection != null && nowNs - heardNs > GIVE_UP_NS) {
            close(NoLeaderReason.UNREACHABLE, nowNs);
        }
        if (connection == null && nowNs - retryNs >= 0) {
            connection = network.connect(address);
            connection.send(subscribe);
            heardNs = nowNs;
        }
    }

    void close(NoLeaderReason why, long nowNs) {
        if (connection != null) {
            connection.close();
            connection = null;
        }
        noLeaderReason = why;
        retryNs = nowNs + (why == NoLeaderReason.UNREACHABLE ? RETRY_NS : REFUSED_RETRY_NS);
    }

    void send(Message message) {
        if (connection != null) {
            connection.send(message);
        }
    }
}
