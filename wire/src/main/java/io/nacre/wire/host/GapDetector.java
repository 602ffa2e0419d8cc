package io.nacre.wire.host;

import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where one connection's packets come from, and how far they have got. Aeron asks for a gap only once all earlier ones
 * are filled, which costs a round trip each; this finds every gap as it opens.
 */
final class GapDetector {
    record Gap(int termId, int termOffset, int length) {}

    private final InetAddress peer;
    private boolean started;
    private int termId;
    private int nextOffset;

    GapDetector(InetAddress peer) {
        this.peer = peer;
    }

    /** All loopback addresses are one host, and a relay there answers from another than was dialled. */
    boolean isFrom(InetAddress source) {
        return source.equals(peer) || (source.isLoopbackAddress() && peer.isLoopbackAddress());
    }

    /** Notes a packet, and returns what is missing just before it in its term. A term's end is left to Aeron. */
    @Nullable
    Gap advance(int packetTermId, int offset, int length) {
        int termsAhead = started ? packetTermId - termId : 1;
        if (termsAhead < 0 || (termsAhead == 0 && offset < nextOffset)) {
            return null;
        }
        int expected = termsAhead == 0 ? nextOffset : 0;
        started = true;
        termId = packetTermId;
        nextOffset = offset + length;
        return offset > expected ? new Gap(termId, expected, offset - expected) : null;
    }
}
