package io.nacre.osd.recovery;

import io.nacre.osd.delta.ChallengeTerms;
import io.nacre.osd.delta.Challenger;
import io.nacre.osd.delta.ChunkStream;
import io.nacre.osd.delta.Segment;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectReader;
import io.nacre.osd.transfer.ChunkTransfer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Pushes large objects, each by a {@link ChunkTransfer} whose chunks go whole or by hash challenges. An object that
 * changes meanwhile gets another attempt for just its new chunks, and from the third attempt on its writes are held.
 */
final class LargeObjectPusher {
    private static final int MAX_OFFERS = 16;
    private static final int HOLD_FROM_ATTEMPT = 3;

    /** {@code whole} is set once a rebuild from pieces has failed its checksum. */
    private record Attempt(WantedObject object, int number, boolean whole) {
        ObjectName name() {
            return object.name();
        }
    }

    /** An attempt that has been offered. */
    private static final class Offered implements Segment.Listener {
        final Attempt attempt;
        final ChunkTransfer transfer;

        @Nullable
        ChunkStream stream;

        int unsettledSegments;
        boolean allRead;
        boolean rebuildFailed;

        /** If so, it is dropped once its segments have settled. */
        boolean damaged;

        Offered(Attempt attempt, ChunkTransfer transfer) {
            this.attempt = attempt;
            this.transfer = transfer;
        }

        @Override
        public void onSettled(boolean rebuilt) {
            unsettledSegments--;
            rebuildFailed |= !rebuilt;
        }
    }

    private final ObjectReader reader;
    private final int target;
    private final int windowBytes;
    private final PushWindow window;
    private final DeltaChoice choice;
    private final Challenger challenger;
    private final Map<ObjectName, Attempt> waiting = new LinkedHashMap<>();
    private final List<Offered> offered = new ArrayList<>();

    LargeObjectPusher(
            ObjectReader reader,
            int target,
            int windowBytes,
            PushWindow window,
            DeltaChoice choice,
            Challenger challenger) {
        this.reader = reader;
        this.target = target;
        this.windowBytes = windowBytes;
        this.window = window;
        this.choice = choice;
        this.challenger = challenger;
    }

    void add(WantedObject object) {
        choice.expect(object, true);
        // Two transfers of one object would stage its chunks twice.
        if (first(each -> each.attempt.name().equals(object.name())) == null) {
            waiting.putIfAbsent(object.name(), new Attempt(object, 1, false));
        }
    }

    int backlog() {
        return waiting.size() + offered.size();
    }

    void markPending(DirtyCells cells) {
        waiting.keySet().forEach(cells::mark);
        offered.forEach(each -> cells.mark(each.attempt.name()));
    }

    boolean holdsWrites(ObjectName name) {
        return first(each -> each.attempt.number >= HOLD_FROM_ATTEMPT
                        && each.attempt.name().equals(name))
                != null;
    }

    /**
     * Sends at most one message, or returns false if every object waits for the target. One that is no longer large goes to
     * {@code small}, and one that proves damaged is given up.
     */
    boolean advance(Consumer<ObjectName> small) throws DamageException {
        boolean sent = false;
        while (!sent) {
            Offered settled = first(each -> each.allRead && each.unsettledSegments == 0);
            // Chunks go for one object at a time, since the target joins a segment to the one before it.
            Offered sending = first(each -> !each.allRead);
            if (settled != null) {
                offered.remove(settled);
                sent = !settled.damaged && finish(settled, small);
            } else if (!waiting.isEmpty() && mayOffer()) {
                Attempt next = waiting.values().iterator().next();
                waiting.remove(next.name());
                sent = offer(next, small);
            } else {
                readAhead();
                int portion = sending != null && sending.transfer.isAnswered() && sending.transfer.isReadable()
                        ? window.portion()
                        : 0;
                if (sending == null || portion == 0) {
                    return false;
                }
                // The turn ends even if nothing was sent, since a million chunks may have been overwritten.
                sendChunks(sending, portion);
                return true;
            }
        }
        return true;
    }

    /** Answers come in the order of the offers. */
    void onLacking(FollowerMessage.Gap gap) {
        Offered answered = first(each -> !each.transfer.isAnswered());
        if (answered != null) {
            WantedObject object = answered.attempt.object;
            answered.transfer.onLacking(target, gap.chunks());
            answered.stream = new ChunkStream(
                    object.name(),
                    answered.transfer.meta().grid(),
                    BitSet.valueOf(gap.chunks()),
                    object.staleBytes(),
                    answered);
        }
    }

    private @Nullable Offered first(Predicate<Offered> condition) {
        for (Offered each : offered) {
            if (condition.test(each)) {
                return each;
            }
        }
        return null;
    }

    /** Half a window, in the order of sending, so that the disk and the link work at once. */
    private void readAhead() {
        long room = windowBytes / 2;
        for (int i = 0; i < offered.size() && room > 0; i++) {
            Offered each = offered.get(i);
            if (!each.allRead && each.transfer.isAnswered()) {
                room -= each.transfer.readAhead(reader, room);
            }
        }
    }

    private boolean mayOffer() {
        return offered.size() < MAX_OFFERS
                && offered.stream()
                                .mapToLong(each -> each.transfer.offer().length)
                                .sum()
                        < windowBytes;
    }

    private boolean offer(Attempt attempt, Consumer<ObjectName> small) throws DamageException {
        ObjectMeta meta = reader.meta(attempt.name());
        if (meta == null || meta.isSmall()) {
            small.accept(attempt.name());
            return false;
        }
        ChunkTransfer transfer = ChunkTransfer.of(reader, attempt.name(), meta, target);
        offered.add(new Offered(attempt, transfer));
        window.send(new PrimaryMessage.Offer(attempt.name().bytes(), transfer.offer()));
        return true;
    }

    private void sendChunks(Offered sending, int portion) throws DamageException {
        ChunkStream stream = Objects.requireNonNull(sending.stream);
        ChallengeTerms terms = choice.terms();
        if (!sending.attempt.whole
                && choice.challenges(
                        sending.attempt.object, sending.transfer.meta().size(), true)) {
            List<Chunk> chunks = read(sending, portion);
            challenge(sending, sending.allRead ? stream.flush(terms) : stream.cut(chunks, terms), terms);
            return;
        }
        // The choice may have changed in mid-object. Bytes that were kept back for a challenge then go first.
        if (challenge(sending, stream.flush(terms), terms)) {
            return;
        }
        List<Chunk> chunks = read(sending, portion);
        if (!chunks.isEmpty()) {
            window.sendPortion(new PrimaryMessage.Chunks(sending.attempt.name().bytes(), chunks));
        }
    }

    private List<Chunk> read(Offered sending, int portion) throws DamageException {
        try {
            sending.allRead = sending.transfer.isRead();
            return sending.allRead ? List.of() : sending.transfer.readNext(reader, portion);
        } catch (DamageException e) {
            sending.allRead = true;
            sending.damaged = true;
            throw e;
        }
    }

    private boolean challenge(Offered sending, List<Segment> segments, ChallengeTerms terms) {
        if (!segments.isEmpty()) {
            sending.unsettledSegments += segments.size();
            window.send(challenger.challenge(segments, terms));
        }
        return !segments.isEmpty();
    }

    private boolean finish(Offered done, Consumer<ObjectName> small) throws DamageException {
        Attempt attempt = done.attempt;
        ObjectMeta meta = reader.meta(attempt.name());
        if (!done.rebuildFailed
                && meta != null
                && meta.version().equals(done.transfer.meta().version())) {
            window.send(new PrimaryMessage.Push(List.of(done.transfer.state())));
            return true;
        }
        return offer(new Attempt(attempt.object, attempt.number + 1, attempt.whole || done.rebuildFailed), small);
    }
}
