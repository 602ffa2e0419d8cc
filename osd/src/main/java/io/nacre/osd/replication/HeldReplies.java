package io.nacre.osd.replication;

import io.nacre.osd.context.ClientMemory;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Connection;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.PriorityQueue;

/** Replies that wait: for the writes that they reveal to be acknowledged, and for a lease if they answer a read. */
final class HeldReplies {
    private static final int MAX_REPLIES = 8192;

    private record Held(long counter, long order, Connection client, long sequence, Outcome outcome, int bytes)
            implements Comparable<Held> {
        @Override
        public int compareTo(Held other) {
            return counter != other.counter ? Long.compare(counter, other.counter) : Long.compare(order, other.order);
        }
    }

    private final ReadLease lease;
    private final ClientMemory memory;
    private final PriorityQueue<Held> forCommit = new PriorityQueue<>();
    private final Deque<Held> forLease = new ArrayDeque<>();
    private long arrivals;

    HeldReplies(ReadLease lease, ClientMemory memory) {
        this.memory = memory;
        this.lease = lease;
    }

    boolean hasRoomFor(Connection client, Request request) {
        return forCommit.size() + forLease.size() < MAX_REPLIES
                && (request instanceof Request.Write || memory.admitsRead(client));
    }

    void holdWrite(Connection client, long sequence, WriteResult result) {
        forCommit.add(
                new Held(result.version().counter(), arrivals++, client, sequence, new Outcome.Written(result), 0));
    }

    void holdRead(Connection client, long sequence, long counter, Outcome outcome) {
        int size = outcome instanceof Outcome.Found found
                ? found.data().length() + found.metadata().length
                : outcome instanceof Outcome.Names names
                        ? names.names().stream().mapToInt(String::length).sum()
                        : 0;
        memory.onHeld(size);
        forCommit.add(new Held(counter, arrivals++, client, sequence, outcome, size));
    }

    /** Sends the replies that reveal no write after {@code committed}, which is acknowledged (rule 1). */
    void release(long committed) {
        while (!forCommit.isEmpty() && forCommit.element().counter <= committed) {
            Held held = forCommit.remove();
            if (held.outcome instanceof Outcome.Written) {
                send(held, committed);
            } else {
                forLease.add(held);
            }
        }
        // Rule 6: the lease is checked after the read, so that a pause between the two cannot let old data through.
        if (!forLease.isEmpty() && lease.holdOrRenew()) {
            while (!forLease.isEmpty()) {
                send(forLease.remove(), committed);
            }
        }
    }

    /** Tells every client to ask again. A write may or may not survive the peering that follows. */
    void abandon(String reason) {
        while (!forCommit.isEmpty()) {
            forLease.add(forCommit.remove());
        }
        for (Held held : forLease) {
            memory.onReleased(held.client, held.bytes);
            held.client.send(
                    new Reply(held.sequence, 0, new Outcome.Retry(held.outcome instanceof Outcome.Written, reason)));
        }
        forLease.clear();
    }

    private void send(Held held, long committed) {
        memory.onReleased(held.client, held.bytes);
        held.client.send(new Reply(held.sequence, committed, held.outcome));
    }
}
