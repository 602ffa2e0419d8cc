package io.nacre.wire.host;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.Set;
import org.agrona.collections.Hashing;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Says which UDP packets Aeron may see: those with a connection's ids, from its peer's host. Aeron alone would answer
 * to any source, and remember every session id that it is shown.
 */
final class PacketFilter {
    private static final int CLOSED_REMEMBERED = 1024;

    /** What is known of one connection's incoming stream. */
    record Inflow(InetAddress peer, ReceiveWindows.Window window, GapDetector gaps) {
        /** All loopback addresses are one host, and a relay there answers from another than was dialled. */
        boolean isFrom(InetAddress source) {
            return source.equals(peer) || (source.isLoopbackAddress() && peer.isLoopbackAddress());
        }
    }

    private final Long2ObjectHashMap<Inflow> inflows = new Long2ObjectHashMap<>();

    /** A peer's last packets arrive after the close, and are nothing to worry an operator with. */
    private final Set<Long> lately = new LinkedHashSet<>();

    private long strays;

    void open(int streamId, int sessionId, InetAddress peer, ReceiveWindows.Window window) {
        inflows.put(Hashing.compoundKey(streamId, sessionId), new Inflow(peer, window, new GapDetector()));
    }

    void close(int streamId, int sessionId) {
        long key = Hashing.compoundKey(streamId, sessionId);
        if (inflows.remove(key) != null && lately.add(key) && lately.size() > CLOSED_REMEMBERED) {
            lately.remove(lately.iterator().next());
        }
    }

    @Nullable
    Inflow find(int streamId, int sessionId) {
        return inflows.get(Hashing.compoundKey(streamId, sessionId));
    }

    /** The connection that a packet belongs to, or null if it must be dropped. */
    @Nullable
    Inflow admit(int streamId, int sessionId, InetSocketAddress source) {
        long key = Hashing.compoundKey(streamId, sessionId);
        Inflow inflow = inflows.get(key);
        if (inflow != null && inflow.isFrom(source.getAddress())) {
            return inflow;
        }
        if (!lately.contains(key)) {
            strays++;
        }
        return null;
    }

    void countStray() {
        strays++;
    }

    /** The packets turned away since the last call. */
    long takeStrays() {
        long taken = strays;
        strays = 0;
        return taken;
    }
}
