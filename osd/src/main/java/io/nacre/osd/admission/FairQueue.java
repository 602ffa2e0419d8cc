package io.nacre.osd.admission;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Serves each client's items in order, and the clients so that each gets an equal share of the bytes. This is
 * self-clocked fair queueing: an item is due when its client's bytes, counted from the queue's present, have had their
 * time. So a small item passes the large ones of others, and no item waits for ever.
 */
final class FairQueue<C extends FairQueue.Lane<T>, T> {
    private record Item<T>(T value, long due) {}

    /** One client's place in the queue. It outlives the client's items, since it remembers what they cost. */
    static class Lane<T> {
        private final Deque<Item<T>> items = new ArrayDeque<>(2);
        private long lastDue;

        final int waiting() {
            return items.size();
        }

        final void forEachWaiting(Consumer<T> action) {
            items.forEach(item -> action.accept(item.value));
        }
    }

    private final Set<C> clients = new LinkedHashSet<>();
    private long present;

    void add(C client, T value, long bytes) {
        Lane<T> lane = client;
        lane.lastDue = Math.max(lane.lastDue, present) + bytes;
        lane.items.add(new Item<>(value, lane.lastDue));
        clients.add(client);
    }

    /** The client whose first item is due soonest, among those that may be served. */
    @Nullable
    C next(Predicate<C> eligible) {
        C next = null;
        long soonest = Long.MAX_VALUE;
        for (C client : clients) {
            Lane<T> lane = client;
            if (lane.items.element().due < soonest && eligible.test(client)) {
                soonest = lane.items.element().due;
                next = client;
            }
        }
        return next;
    }

    T take(C client) {
        Lane<T> lane = client;
        Item<T> item = lane.items.remove();
        present = Math.max(present, item.due);
        if (lane.items.isEmpty()) {
            clients.remove(client);
        }
        return item.value;
    }

    void drop(C client) {
        clients.remove(client);
    }

    boolean isEmpty() {
        return clients.isEmpty();
    }

    void forEachClient(Consumer<C> action) {
        clients.forEach(action);
    }
}
