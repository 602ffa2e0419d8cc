package io.nacre.osd.peer;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** This OSD's connections to the followers of the PGs that it leads: one for each OSD. */
public final class OsdConnections {
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final long UNREACHABLE_NANOS = TimeUnit.SECONDS.toNanos(4);

    /** A failure older than this says nothing about the present. */
    private static final long STALE_NANOS = TimeUnit.SECONDS.toNanos(5);

    private static final class Peer {
        final int boot;

        @Nullable
        Connection connection;

        boolean failing;
        long failingSince;
        long failedAt;

        Peer(int boot) {
            this.boot = boot;
        }
    }

    private final Env env;
    private final Map<Integer, Peer> peers = new TreeMap<>();
    private final Map<Integer, LinkTimer> timers = new TreeMap<>();
    private long lastSessionId;

    public OsdConnections(Env env) {
        this.env = env;
    }

    /** Opens a session with a {@link PrimaryMessage.Query}, or returns null if the OSD is down, or has only just failed. */
    public @Nullable FollowerSession query(@Nullable OsdInfo osd, PgId pg, int interval) {
        Connection connection = osd == null ? null : connectionTo(osd);
        if (osd == null || connection == null) {
            return null;
        }
        FollowerSession session = new FollowerSession(osd, connection, pg, interval, ++lastSessionId);
        session.send(new PrimaryMessage.Query(osd.id()));
        return session;
    }

    /** Sends outside any session, or drops the message if the OSD is down or has only just failed. */
    public void send(OsdInfo osd, Message message) {
        Connection connection = connectionTo(osd);
        if (connection != null) {
            connection.send(message);
        }
    }

    /** The timer is kept when that OSD restarts, since the link is the same. */
    public LinkTimer timerTo(int osd) {
        return timers.computeIfAbsent(osd, id -> new LinkTimer(env.clock()));
    }

    /** Drops the connections to boots that have ended. */
    public void onMap(ClusterMap map) {
        peers.entrySet().removeIf(entry -> {
            OsdInfo osd = map.osd(entry.getKey());
            Peer peer = entry.getValue();
            boolean ended = osd == null || !osd.up() || osd.boot() != peer.boot;
            if (ended && peer.connection != null) {
                peer.connection.close();
            }
            return ended;
        });
    }

    public void onHeard(Connection connection) {
        Peer peer = behind(connection);
        if (peer != null) {
            peer.failing = false;
        }
    }

    /** Returns whether the connection was one of these. */
    public boolean onClosed(Connection connection, CloseReason reason) {
        Peer peer = behind(connection);
        if (peer == null) {
            return false;
        }
        long now = env.clock().nanoTime();
        if (!peer.failing || now - peer.failedAt > STALE_NANOS) {
            peer.failingSince = reason == CloseReason.TIMED_OUT ? now - SILENCE_NANOS : now;
        }
        peer.failing = true;
        peer.failedAt = now;
        peer.connection = null;
        return true;
    }

    /** Whether every attempt to reach the OSD has failed for some seconds. */
    public boolean unreachable(int osd) {
        Peer peer = peers.get(osd);
        long now = env.clock().nanoTime();
        return peer != null
                && peer.failing
                && now - peer.failedAt <= STALE_NANOS
                && now - peer.failingSince >= UNREACHABLE_NANOS;
    }

    private @Nullable Connection connectionTo(OsdInfo osd) {
        if (!osd.up()) {
            return null;
        }
        Peer peer = peers.computeIfAbsent(osd.id(), id -> new Peer(osd.boot()));
        if (peer.connection == null && !(peer.failing && env.clock().nanoTime() - peer.failedAt < RETRY_NANOS)) {
            peer.connection = env.network().connect(osd.address());
        }
        return peer.connection;
    }

    private @Nullable Peer behind(Connection connection) {
        for (Peer peer : peers.values()) {
            if (connection.equals(peer.connection)) {
                return peer;
            }
        }
        return null;
    }
}
