package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.delta.ChallengeTerms;
import io.nacre.osd.delta.Challenger;
import io.nacre.osd.delta.Segment;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.ChunkFetch;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.PoolSettings;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** Pushes objects of at most one chunk, many to a message, whole or by hash challenges. */
final class SmallObjectPusher {
    /** Bounds one turn's reads, which may each cost a seek. */
    private static final int MAX_BATCH_OBJECTS = 256;

    /** Objects that may lie in extents are read ahead, up to this much. */
    private static final int MAX_AHEAD_BYTES = 2 << 20;

    private record ReadAhead(WantedObject object, ObjectMeta meta, ChunkFetch fetch) {}

    private final PgStore store;
    private final PushWindow window;
    private final DeltaChoice choice;
    private final Challenger challenger;
    private final RecoveryCounters counters;
    private final DamageListener damage;
    private final Deque<WantedObject> wanted = new ArrayDeque<>();
    private final Deque<ReadAhead> ahead = new ArrayDeque<>();
    private long aheadBytes;

    SmallObjectPusher(
            PgStore store,
            PushWindow window,
            DeltaChoice choice,
            Challenger challenger,
            RecoveryCounters counters,
            DamageListener damage) {
        this.store = store;
        this.window = window;
        this.choice = choice;
        this.challenger = challenger;
        this.counters = counters;
        this.damage = damage;
    }

    void add(WantedObject object) {
        choice.expect(object, false);
        wanted.add(object);
    }

    /** Adds an object as if the target had no stale copy to build on. */
    void addWhole(ObjectName name) {
        wanted.add(new WantedObject(name, 0, null, 0));
    }

    int backlog() {
        return wanted.size() + ahead.size();
    }

    void markPending(DirtyCells cells) {
        wanted.forEach(object -> cells.mark(object.name()));
        ahead.forEach(read -> cells.mark(read.object.name()));
    }

    /** Sends one batch, and returns whether it could. Objects that turn out to be large go to {@code large}. */
    boolean advance(Consumer<WantedObject> large) {
        int portion = hasFetched() || mayReadMore() ? window.portion() : 0;
        if (portion == 0) {
            return false;
        }
        List<ObjectState> whole = new ArrayList<>();
        List<Segment> segments = new ArrayList<>();
        ChallengeTerms terms = choice.terms();
        long bytes = 0;
        for (int read = 0; read < MAX_BATCH_OBJECTS && bytes < portion && (hasFetched() || mayReadMore()); read++) {
            ReadAhead fetched = hasFetched() ? ahead.remove() : null;
            aheadBytes -= fetched == null ? 0 : fetched.meta.size();
            WantedObject object = fetched == null ? wanted.remove() : fetched.object;
            ObjectName name = object.name();
            ObjectMeta meta = object.meta(store);
            if (meta == null) {
                continue; // The repop that deleted it has reached the target too.
            }
            if (!meta.isSmall()) {
                large.accept(object);
                continue;
            }

            if (fetched == null && meta.size() >= PoolSettings.MIN_EXTENT_THRESHOLD) {
                ahead.add(new ReadAhead(
                        object, meta, store.reader().fetch(List.of(ChunkFetch.Wanted.small(name, meta)))));
                aheadBytes += meta.size();
                continue;
            }
            try {
                // What was read ahead counts only if no write has come since. A busy object is read on the spot.
                ObjectState state = fetched != null && fetched.meta.version().equals(meta.version())
                        ? new ObjectState(
                                name.bytes(),
                                meta.encode(),
                                fetched.fetch.data(0).toArray())
                        : store.reader().state(name, meta);
                bytes += state.bytes();
                if (choice.challenges(object, meta.size(), false)) {
                    segments.add(challenger.cut(
                            name, meta, state.body(), object.staleBytes(), terms, rebuilt -> settle(name, rebuilt)));
                } else {
                    whole.add(state);
                }
            } catch (DamageException e) {
                damage.onDamage(e);
            }
        }
        if (!segments.isEmpty()) {
            window.send(challenger.challenge(segments, terms));
        }
        if (!whole.isEmpty()) {
            window.sendPortion(new PrimaryMessage.Push(whole));
        }
        return true;
    }

    private boolean hasFetched() {
        return !ahead.isEmpty() && ahead.element().fetch.isDone();
    }

    private boolean mayReadMore() {
        return !wanted.isEmpty() && aheadBytes < MAX_AHEAD_BYTES;
    }

    private void settle(ObjectName name, boolean rebuilt) {
        if (rebuilt) {
            counters.pushed++;
        } else {
            addWhole(name);
        }
    }
}
