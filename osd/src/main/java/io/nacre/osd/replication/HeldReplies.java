package io.nacre.osd.replication;

import io.nacre.osd.admission.OpenRequest;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.WriteResult;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.PriorityQueue;

/** Replies that wait: for the writes that they reveal to be acknowledged, and for a lease if they answer a read. */
final class HeldReplies {
    private static final int MAX_REPLIES = 8192;

    private record Held(long counter, long order, OpenRequest request, Outcome outcome) implements Comparable<Held> {
        @Override
        public int compareTo(Held other) {
            return counter != other.counter ? Long.compare(counter, other.counter) : Long.compare(order, other.order);
        }

        void send(long committed) {
            request.reply(committed, outcome);
        }
    }

    private final ReadLease lease;
    private final PriorityQueue<Held> forCommit = new PriorityQueue<>();
    private final Deque<Held> forLease = new ArrayDeque<>();
    private long arrivals;

    HeldReplies(ReadLease lease) {
        this.lease = lease;
    }

    boolean hasRoom() {
        return forCommit.size() + forLease.size() < MAX_REPLIES;
    }

    void holdWrite(OpenRequest request, WriteResult result) {
        forCommit.add(new Held(result.version().counter(), arrivals++, request, new Outcome.Written(result)));
    }

    void holdRead(OpenRequest request, long counter, Outcome outcome) {
        int size = outcome instanceof Outcome.Found found
                ? found.data().length() + found.metadata().length
                : outcome instanceof Outcome.Names names
                        ? names.names().stream().mapToInt(String::length).sum()
                        : 0;
        request.weigh(size);
        forCommit.add(new Held(counter, arrivals++, request, outcome));
    }

    /** Sends the replies that reveal no write after {@code committed}, which is acknowledged (rule 1). */
    void release(long committed) {
        while (!forCommit.isEmpty() && forCommit.element().counter <= committed) {
            Held held = forCommit.remove();
            if (held.outcome instanceof Outcome.Written) {
                held.send(committed);
            } else {
                forLease.add(held);
            }
        }
        // Rule 6: the lease is checked after the read, so that a pause between the two cannot let old data through.
        if (!forLease.isEmpty() && lease.holdOrRenew()) {
            while (!forLease.isEmpty()) {
                forLease.remove().send(committed);
            }
        }
    }

    /** Tells every client to ask again. A write may or may not survive the peering that follows. */
    void abandon(String reason) {
        while (!forCommit.isEmpty()) {
            forLease.add(forCommit.remove());
        }
        for (Held held : forLease) {
            held.request.reply(0, new Outcome.Retry(held.outcome instanceof Outcome.Written, reason));
        }
        forLease.clear();
    }

    /** The PG has stalled, and must not keep the memory that other PGs' clients need. Its writes stay in flight. */
    void shed(String reason) {
        forCommit.removeIf(held -> {
            boolean read = !(held.outcome instanceof Outcome.Written);
            if (read) {
                held.request.turnAway(reason);
            } else {
                held.request.weigh(0);
            }
            return read;
        });
    }
}
