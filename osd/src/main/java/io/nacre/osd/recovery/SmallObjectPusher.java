package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.delta.ChallengeTerms;
import io.nacre.osd.delta.Challenger;
import io.nacre.osd.delta.Segment;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** Pushes objects of at most one chunk, many to a message, whole or by hash challenges. */
final class SmallObjectPusher {
    /** Bounds one turn's reads, which may each cost a seek. */
    private static final int MAX_BATCH_OBJECTS = 256;

    private final PgStore store;
    private final PushWindow window;
    private final DeltaChoice choice;
    private final Challenger challenger;
    private final RecoveryCounters counters;
    private final DamageListener damage;
    private final Deque<WantedObject> wanted = new ArrayDeque<>();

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
        return wanted.size();
    }

    void markPending(DirtyCells cells) {
        wanted.forEach(object -> cells.mark(object.name()));
    }

    /** Sends one batch, and returns whether it could. Objects that turn out to be large go to {@code large}. */
    boolean advance(Consumer<WantedObject> large) {
        int portion = wanted.isEmpty() ? 0 : window.portion();
        if (portion == 0) {
            return false;
        }
        List<ObjectState> whole = new ArrayList<>();
        List<Segment> segments = new ArrayList<>();
        ChallengeTerms terms = choice.terms();
        long bytes = 0;
        for (int read = 0; read < MAX_BATCH_OBJECTS && bytes < portion && !wanted.isEmpty(); read++) {
            WantedObject object = wanted.remove();
            ObjectName name = object.name();
            ObjectMeta meta = object.meta(store);
            if (meta == null) {
                continue; // The repop that deleted it has reached the target too.
            }
            if (!meta.isSmall()) {
                large.accept(object);
                continue;
            }
            try {
                ObjectState state = store.reader().state(name, meta);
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

    private void settle(ObjectName name, boolean rebuilt) {
        if (rebuilt) {
            counters.pushed++;
        } else {
            addWhole(name);
        }
    }
}
