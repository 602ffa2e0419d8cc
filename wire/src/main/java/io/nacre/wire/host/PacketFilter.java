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

    private final Long2ObjectHashMap<GapDetector> gapDetectors = new Long2ObjectHashMap<>();

    /** A peer's last packets arrive after the close, and are nothing to worry an operator with. */
    private final Set<Long> lately = new LinkedHashSet<>();

    private long strays;

    void open(int streamId, int sessionId, InetAddress peer) {
        gapDetectors.put(Hashing.compoundKey(streamId, sessionId), new GapDetector(peer));
    }

    void close(int streamId, int sessionId) {
        long key = Hashing.compoundKey(streamId, sessionId);
        if (gapDetectors.remove(key) != null && lately.add(key) && lately.size() > CLOSED_REMEMBERED) {
            lately.remove(lately.iterator().next());
        }
    }

    /** The connection that a packet belongs to, or null if it must be dropped. */
    @Nullable
    GapDetector admit(int streamId, int sessionId, InetSocketAddress source) {
        long key = Hashing.compoundKey(streamId, sessionId);
        GapDetector gapDetector = gapDetectors.get(key);
        if (gapDetector != null && gapDetector.isFrom(source.getAddress())) {
            return gapDetector;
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
