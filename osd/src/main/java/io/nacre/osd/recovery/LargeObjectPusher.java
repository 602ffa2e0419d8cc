package io.nacre.osd.recovery;

import io.nacre.osd.delta.ChallengeTerms;
import io.nacre.osd.delta.Challenger;
import io.nacre.osd.delta.ChunkStream;
import io.nacre.osd.delta.Segment;
import io.nacre.osd.peer.ChunkFeed;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectReader;
import io.nacre.osd.store.ObjectState;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Pushes large objects: offers each one's manifest, sends the chunks that the target lacks, whole or by hash challenges,
 * and then the object. One that changes meanwhile gets another round for just the new chunks, and in its last round its
 * writes are held.
 */
final class LargeObjectPusher {
    private static final int MAX_OFFERS = 16;
    private static final int HOLD_FROM_ROUND = 3;

    /** {@code whole} once a rebuild has failed its checksum. */
    private record Waiting(WantedObject object, int round, boolean whole) {
        ObjectName name() {
            return object.name();
        }
    }

    private static final class Transfer implements Segment.Listener {
        final Waiting attempt;
        final ObjectMeta meta;
        final Manifest manifest;

        @Nullable
        ChunkFeed feed;

        @Nullable
        ChunkStream stream;

        int unsettled;
        boolean fed;
        boolean failed;
        boolean damaged;

        Transfer(Waiting attempt, ObjectMeta meta, Manifest manifest) {
            this.attempt = attempt;
            this.meta = meta;
            this.manifest = manifest;
        }

        @Override
        public void onSettled(boolean rebuilt) {
            unsettled--;
            failed |= !rebuilt;
        }
    }

    private final ObjectReader reader;
    private final int manifestBudget;
    private final DeltaChoice choice;
    private final Challenger challenger;
    private final Consumer<ObjectName> noLongerLarge;
    private final Map<ObjectName, Waiting> waiting = new LinkedHashMap<>();
    private final List<Transfer> offered = new ArrayList<>();

    LargeObjectPusher(
            ObjectReader reader,
            int manifestBudget,
            DeltaChoice choice,
            Challenger challenger,
            Consumer<ObjectName> noLongerLarge) {
        this.reader = reader;
        this.manifestBudget = manifestBudget;
        this.choice = choice;
        this.challenger = challenger;
        this.noLongerLarge = noLongerLarge;
    }

    void add(WantedObject object) {
        // Two transfers of one object would stage its chunks twice.
        if (offered.stream().noneMatch(transfer -> transfer.attempt.name().equals(object.name()))) {
            waiting.putIfAbsent(object.name(), new Waiting(object, 1, false));
        }
    }

    int backlog() {
        return waiting.size() + offered.size();
    }

    void markPending(DirtyCells cells) {
        waiting.keySet().forEach(cells::mark);
        offered.forEach(transfer -> cells.mark(transfer.attempt.name()));
    }

    boolean holdsWrites(ObjectName name) {
        for (Transfer transfer : offered) {
            if (transfer.attempt.round >= HOLD_FROM_ROUND
                    && transfer.attempt.name().equals(name)) {
                return true;
            }
        }
        return false;
    }

    /** The next order, or null if all wait for the target. An object that proves damaged is given up. */
    @Nullable
    PrimaryMessage next(IntSupplier portion) throws DamageException {
        while (true) {
            Transfer settled = first(transfer -> transfer.fed && transfer.unsettled == 0);
            // One at a time, since the target joins a segment to the one before it.
            Transfer feeding = first(transfer -> !transfer.fed);
            PrimaryMessage order;
            if (settled != null) {
                offered.remove(settled);
                order = settled.damaged ? null : finish(settled);
            } else if (!waiting.isEmpty() && mayOffer()) {
                Waiting next = waiting.values().iterator().next();
                waiting.remove(next.name());
                order = offer(next);
            } else if (feeding != null && feeding.feed != null) {
                int bytes = portion.getAsInt();
                if (bytes == 0) {
                    return null;
                }
                order = feed(feeding, feeding.feed, bytes);
            } else {
                return null;
            }
            if (order != null) {
                return order;
            }
        }
    }

    /** Answers come in the order of the offers. */
    void onLacking(FollowerMessage.Gap gap) {
        Transfer transfer = first(each -> each.feed == null);
        if (transfer != null) {
            WantedObject object = transfer.attempt.object;
            transfer.feed = new ChunkFeed(reader, object.name(), transfer.manifest, gap);
            transfer.stream = new ChunkStream(
                    object.name(), transfer.meta.grid(), BitSet.valueOf(gap.chunks()), object.staleBytes(), transfer);
        }
    }

    private @Nullable Transfer first(Predicate<Transfer> condition) {
        for (Transfer transfer : offered) {
            if (condition.test(transfer)) {
                return transfer;
            }
        }
        return null;
    }

    private boolean mayOffer() {
        return offered.size() < MAX_OFFERS
                && offered.stream()
                                .mapToLong(transfer -> transfer.manifest.bytes().length)
                                .sum()
                        < manifestBudget;
    }

    private @Nullable PrimaryMessage offer(Waiting next) throws DamageException {
        ObjectMeta meta = reader.meta(next.name());
        if (meta == null || meta.isSmall()) {
            noLongerLarge.accept(next.name());
            return null;
        }
        Manifest manifest = reader.manifest(next.name(), meta);
        offered.add(new Transfer(next, meta, manifest));
        return new PrimaryMessage.Offer(next.name().bytes(), manifest.bytes());
    }

    private @Nullable PrimaryMessage feed(Transfer transfer, ChunkFeed feed, int portion) throws DamageException {
        ChunkStream stream = Objects.requireNonNull(transfer.stream);
        ChallengeTerms terms = choice.terms();
        boolean challenging =
                !transfer.attempt.whole && choice.challenges(transfer.attempt.object, transfer.meta.size(), true);
        List<Segment> segments = challenging ? List.of() : stream.flush(terms);
        if (segments.isEmpty()) {
            PrimaryMessage.Chunks chunks;
            try {
                chunks = feed.next(portion);
            } catch (DamageException e) {
                transfer.fed = true;
                transfer.damaged = true;
                throw e;
            }
            transfer.fed = chunks == null;
            if (!challenging) {
                return chunks;
            }
            segments = chunks == null ? stream.flush(terms) : stream.cut(chunks.chunks(), terms);
        }
        transfer.unsettled += segments.size();
        return segments.isEmpty() ? null : challenger.challenge(segments, terms);
    }

    private @Nullable PrimaryMessage finish(Transfer transfer) throws DamageException {
        Waiting attempt = transfer.attempt;
        ObjectMeta meta = reader.meta(attempt.name());
        if (!transfer.failed && meta != null && meta.version().equals(transfer.meta.version())) {
            return new PrimaryMessage.Push(
                    List.of(new ObjectState(attempt.name().bytes(), meta.encode(), transfer.manifest.bytes())));
        }
        return offer(new Waiting(attempt.object, attempt.round + 1, attempt.whole || transfer.failed));
    }
}
