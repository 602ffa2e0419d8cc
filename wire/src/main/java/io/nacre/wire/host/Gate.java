package io.nacre.wire.host;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.Set;
import org.agrona.collections.Hashing;
import org.agrona.collections.Long2ObjectHashMap;

/**
 * Says which UDP packets Aeron may see: those with a connection's ids, from its peer's host. Aeron alone would answer
 * to any source, and remember every session id that it is shown.
 */
final class Gate {
    private static final int CLOSED_REMEMBERED = 1024;

    private final Long2ObjectHashMap<InetAddress> peers = new Long2ObjectHashMap<>();

    /** A peer's last packets arrive after the close, and are nothing to worry an operator with. */
    private final Set<Long> lately = new LinkedHashSet<>();

    private long strays;

    void open(int streamId, int sessionId, InetAddress peer) {
        peers.put(Hashing.compoundKey(streamId, sessionId), peer);
    }

    void close(int streamId, int sessionId) {
        long key = Hashing.compoundKey(streamId, sessionId);
        if (peers.remove(key) != null && lately.add(key) && lately.size() > CLOSED_REMEMBERED) {
            lately.remove(lately.iterator().next());
        }
    }

    boolean admits(int streamId, int sessionId, InetSocketAddress source) {
        long key = Hashing.compoundKey(streamId, sessionId);
        InetAddress peer = peers.get(key);
        InetAddress from = source.getAddress();
        // All loopback addresses are one host, and a relay there answers from another than was dialled.
        if (peer != null && (from.equals(peer) || (from.isLoopbackAddress() && peer.isLoopbackAddress()))) {
            return true;
        }
        if (!lately.contains(key)) {
            strays++;
        }
        return false;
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
