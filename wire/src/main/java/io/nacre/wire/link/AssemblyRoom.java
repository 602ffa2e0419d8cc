package io.nacre.wire.link;

import io.nacre.wire.Connection;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * The memory for large messages that have partly arrived. It is granted in the order in which it was claimed, but
 * favoured claims go first, and the others together never hold more than the largest message needs.
 */
final class AssemblyRoom {
    /** One message's place, first in the queue and then in the room. */
    static final class Claim {
        private final int bytes;
        private final boolean favoured;
        private boolean granted;

        private Claim(int bytes, boolean favoured) {
            this.favoured = favoured;
            this.bytes = bytes;
        }

        boolean isGranted() {
            return granted;
        }
    }

    private final ArrayDeque<Claim> favoured = new ArrayDeque<>();
    private final ArrayDeque<Claim> ordinary = new ArrayDeque<>();
    private long ordinaryBytes;
    private long freeBytes = Endpoint.MAX_ASSEMBLING_BYTES;
    private boolean news;

    Claim claim(int bytes, boolean isFavoured) {
        Claim claim = new Claim(bytes, isFavoured);
        queueOf(claim).add(claim);
        grant();
        return claim;
    }

    void release(Claim claim) {
        if (claim.granted) {
            freeBytes += claim.bytes;
            ordinaryBytes -= claim.favoured ? 0 : claim.bytes;
        } else {
            queueOf(claim).remove(claim);
        }
        news |= grant();
    }

    boolean isWanted() {
        return next() != null;
    }

    /** Whether a claim that had to wait was granted since the last call. */
    boolean takeNews() {
        boolean taken = news;
        news = false;
        return taken;
    }

    private boolean grant() {
        boolean any = false;
        for (Claim first = next(); first != null && fits(first); first = next()) {
            queueOf(first).remove();
            ordinaryBytes += first.favoured ? 0 : first.bytes;
            first.granted = true;
            freeBytes -= first.bytes;
            any = true;
        }
        return any;
    }

    private @Nullable Claim next() {
        return favoured.isEmpty() ? ordinary.peek() : favoured.peek();
    }

    private boolean fits(Claim claim) {
        return claim.bytes <= freeBytes
                && (claim.favoured || ordinaryBytes + claim.bytes <= Connection.MAX_MESSAGE_BYTES);
    }

    private ArrayDeque<Claim> queueOf(Claim claim) {
        return claim.favoured ? favoured : ordinary;
    }
}
