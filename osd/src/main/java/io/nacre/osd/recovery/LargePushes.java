package io.nacre.osd.recovery;

import io.nacre.osd.peer.ChunkFeed;
import io.nacre.osd.peer.Order;
import io.nacre.osd.peer.Response;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectReader;
import io.nacre.osd.store.ObjectState;
import io.nacre.protocol.object.Version;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Pushes large objects: offers each one's manifest, sends the chunks that the target lacks, and then the object. One
 * that changes meanwhile gets another round for just the new chunks, and in its last round its writes are held.
 */
final class LargePushes {
    private static final int MAX_OFFERS = 16;
    private static final int HOLD_FROM_ROUND = 3;

    private static final class Transfer {
        final ObjectName name;
        final Version version;
        final Manifest manifest;
        final int round;

        @Nullable
        ChunkFeed feed;

        Transfer(ObjectName name, Version version, Manifest manifest, int round) {
            this.name = name;
            this.version = version;
            this.manifest = manifest;
            this.round = round;
        }
    }

    private record Waiting(ObjectName name, int round) {}

    private final ObjectReader reader;
    private final int manifestBudget;
    private final Consumer<ObjectName> noLongerLarge;
    private final Deque<Waiting> waiting = new ArrayDeque<>();
    private final Deque<Transfer> offered = new ArrayDeque<>();

    LargePushes(ObjectReader reader, int manifestBudget, Consumer<ObjectName> noLongerLarge) {
        this.reader = reader;
        this.manifestBudget = manifestBudget;
        this.noLongerLarge = noLongerLarge;
    }

    void add(ObjectName name) {
        // Two transfers of one object would stage its chunks twice.
        if (offered.stream().noneMatch(transfer -> transfer.name.equals(name))
                && !waiting.contains(new Waiting(name, 1))) {
            waiting.add(new Waiting(name, 1));
        }
    }

    int backlog() {
        return waiting.size() + offered.size();
    }

    void markPending(DirtyCells cells) {
        waiting.forEach(next -> cells.mark(next.name));
        offered.forEach(transfer -> cells.mark(transfer.name));
    }

    boolean holdsWrites(ObjectName name) {
        for (Transfer transfer : offered) {
            if (transfer.round >= HOLD_FROM_ROUND && transfer.name.equals(name)) {
                return true;
            }
        }
        return false;
    }

    /** The next order, or null if all wait for the target. An object that proves damaged is given up. */
    @Nullable
    Order next(int portion) throws DamageException {
        while (true) {
            Transfer head = offered.peek();
            Order order;
            if (!waiting.isEmpty() && mayOffer()) {
                order = offer(waiting.remove());
            } else if (head != null && head.feed != null) {
                order = feed(offered.remove(), head.feed, portion);
            } else {
                return null;
            }
            if (order != null) {
                return order;
            }
        }
    }

    /** Answers come in the order of the offers. */
    void onLacking(Response.Gap gap) {
        for (Transfer transfer : offered) {
            if (transfer.feed == null) {
                transfer.feed = new ChunkFeed(reader, transfer.name, transfer.manifest, gap);
                return;
            }
        }
    }

    private boolean mayOffer() {
        return offered.size() < MAX_OFFERS
                && offered.stream()
                                .mapToLong(transfer -> transfer.manifest.bytes().length)
                                .sum()
                        < manifestBudget;
    }

    private @Nullable Order offer(Waiting next) throws DamageException {
        ObjectMeta meta = reader.meta(next.name);
        if (meta == null || meta.isSmall()) {
            noLongerLarge.accept(next.name);
            return null;
        }
        Manifest manifest = reader.manifest(next.name, meta);
        offered.add(new Transfer(next.name, meta.version(), manifest, next.round));
        return new Order.Offer(next.name.bytes(), manifest.bytes());
    }

    private @Nullable Order feed(Transfer transfer, ChunkFeed feed, int portion) throws DamageException {
        Order.Chunks chunks = feed.next(portion);
        if (chunks != null) {
            offered.addFirst(transfer);
            return chunks;
        }
        ObjectMeta meta = reader.meta(transfer.name);
        if (meta != null && meta.version().equals(transfer.version)) {
            return new Order.Push(
                    List.of(new ObjectState(transfer.name.bytes(), meta.encode(), transfer.manifest.bytes())));
        }
        return offer(new Waiting(transfer.name, transfer.round + 1));
    }
}
