package io.nacre.wire.link;

import java.util.ArrayDeque;

/** The memory for large messages that have partly arrived. It is granted in the order in which it was claimed. */
final class AssemblyRoom {
    /** One message's place, first in the queue and then in the room. */
    static final class Claim {
        private final int bytes;
        private boolean granted;

        private Claim(int bytes) {
            this.bytes = bytes;
        }

        boolean isGranted() {
            return granted;
        }
    }

    private final ArrayDeque<Claim> waiting = new ArrayDeque<>();
    private long freeBytes = Endpoint.MAX_ASSEMBLING_BYTES;
    private boolean news;

    Claim claim(int bytes) {
        Claim claim = new Claim(bytes);
        waiting.add(claim);
        grant();
        return claim;
    }

    void release(Claim claim) {
        if (claim.granted) {
            freeBytes += claim.bytes;
        } else {
            waiting.remove(claim);
        }
        news |= grant();
    }

    boolean isWanted() {
        return !waiting.isEmpty();
    }

    /** Whether a claim that had to wait was granted since the last call. */
    boolean takeNews() {
        boolean taken = news;
        news = false;
        return taken;
    }

    private boolean grant() {
        boolean any = false;
        while (!waiting.isEmpty() && waiting.element().bytes <= freeBytes) {
            Claim first = waiting.remove();
            first.granted = true;
            freeBytes -= first.bytes;
            any = true;
        }
        return any;
    }
}
