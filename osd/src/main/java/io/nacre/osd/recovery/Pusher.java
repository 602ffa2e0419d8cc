package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.delta.ChallengeTerms;
import io.nacre.osd.delta.Challenger;
import io.nacre.osd.delta.Segment;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.DeltaRecord;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Sends the objects that the target wants, in batches, under a window of bytes. Each is read, or found unchanged, in
 * the same turn in which it is sent, so a push can never carry anything older than a repop that went before it.
 */
final class Pusher implements AutoCloseable {
    /** Bounds one turn's reads, which may each cost a seek. */
    private static final int MAX_BATCH_OBJECTS = 256;

    private final OsdContext osd;
    private final PgStore store;
    private final FollowerSession session;
    private final RecoveryCounters counters;
    private final DamageListener damage;
    private final Deque<WantedObject> wanted = new ArrayDeque<>();
    private final DeltaChoice choice;
    private final Challenger challenger;
    private final LargeObjectPusher large;
    private final Deque<Integer> unsynced = new ArrayDeque<>();
    private long unsyncedBytes;
    private long returnedBytes;

    Pusher(
            OsdContext osd,
            PgStore store,
            FollowerSession session,
            PoolSettings pool,
            RecoveryCounters counters,
            DamageListener damage) {
        this.osd = osd;
        this.store = store;
        this.session = session;
        this.counters = counters;
        this.damage = damage;
        this.choice = new DeltaChoice(osd, store.pg(), session, pool, counters);
        this.challenger = new Challenger(store.reader());
        this.large = new LargeObjectPusher(
                store.reader(), osd.limits().pushWindowBytes(), choice, challenger, this::addWhole);
    }

    void add(WantedObject object) {
        boolean isLarge = object.listed() != null && !object.listed().isSmall();
        choice.expect(object, isLarge);
        if (isLarge) {
            large.add(object);
        } else {
            wanted.add(object);
        }
    }

    int backlog() {
        return wanted.size() + large.backlog() + challenger.unsettled();
    }

    void markPending(DirtyCells cells) {
        wanted.forEach(object -> cells.mark(object.name()));
        large.markPending(cells);
    }

    boolean holdsWrites(ObjectName name) {
        return large.holdsWrites(name);
    }

    /** Whether it is timing the link, which other traffic would disturb. */
    boolean needsQuiet() {
        return backlog() > 0 && choice.isMeasuring();
    }

    DeltaRecord deltaRecord() {
        return challenger.record(returnedBytes, choice.indexState());
    }

    /** Sends at most one batch, and returns whether it did anything. */
    boolean advance() {
        if (backlog() == 0 || !osd.pace().bytes().isOpen()) {
            return false;
        }
        Challenger.Patched patched = challenger.nextPatch();
        if (patched != null) {
            challenger.count(transmit(patched.patch()));
            awaitStored(patched.weight());
            return true;
        }
        // A target judges its space once a cycle, so no more may be on its way than it has room for.
        long window = Math.min(osd.limits().pushWindowBytes(), session.room().windowBytes());
        if (unsyncedBytes + challenger.heldBytes() >= Math.max(1, window)) {
            return false;
        }
        boolean measuring = choice.isMeasuring();
        try {
            PrimaryMessage order = large.next(this::portion);
            if (order != null) {
                send(order, measuring && order instanceof PrimaryMessage.Chunks);
            } else {
                return !wanted.isEmpty() && sendBatch(measuring);
            }
        } catch (DamageException e) {
            damage.onDamage(e);
        }
        return true;
    }

    /** Returns whether the response was an answer to a push. */
    boolean onResponse(FollowerMessage response, int bytes) {
        if (response instanceof FollowerMessage.Stored) {
            unsyncedBytes -= unsynced.remove();
        } else if (response instanceof FollowerMessage.Lacking lacking) {
            lacking.gaps().forEach(large::onLacking);
        } else if (response instanceof FollowerMessage.Candidates candidates) {
            challenger.count(bytes);
            challenger.onCandidates(candidates);
        } else if (response instanceof FollowerMessage.Rebuilt rebuilt) {
            challenger.count(bytes);
            challenger.onRebuilt(rebuilt);
        } else if (response instanceof FollowerMessage.Index index) {
            choice.onIndex(index);
        } else if (response instanceof FollowerMessage.Pong pong) {
            choice.onPong(pong);
        } else {
            return false;
        }
        counters.dataBytes += bytes;
        returnedBytes += bytes;
        return true;
    }

    @Override
    public void close() {
        choice.close();
    }

    private void addWhole(ObjectName name) {
        wanted.add(new WantedObject(name, 0, null, 0));
    }

    /** How much data may go now. Asking may start a measurement, so it is left until there is data to send. */
    private int portion() {
        int portion = osd.pace().bytes().portion(osd.limits().pushBytes());
        if (!choice.isMeasuring()) {
            return portion;
        }
        return challenger.unsettled() == 0 ? Math.min(portion, choice.nextSampleBytes()) : 0;
    }

    private boolean sendBatch(boolean measuring) {
        int portion = portion();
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
                choice.expect(object, true);
                large.add(object);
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
            send(challenger.challenge(segments, terms), false);
        }
        if (!whole.isEmpty()) {
            send(new PrimaryMessage.Push(whole), measuring);
        }
        return portion > 0;
    }

    private void settle(ObjectName name, boolean rebuilt) {
        if (rebuilt) {
            counters.pushed++;
        } else {
            addWhole(name);
        }
    }

    private void send(PrimaryMessage order, boolean sample) {
        int bytes = transmit(order);
        if (order instanceof PrimaryMessage.Push push) {
            counters.pushed += push.objects().size();
        }
        if (order instanceof PrimaryMessage.Challenge) {
            challenger.count(bytes);
        } else if (!(order instanceof PrimaryMessage.Offer)) {
            awaitStored(bytes);
        }
        if (sample) {
            choice.endSample();
        }
    }

    private int transmit(PrimaryMessage order) {
        int bytes = session.send(order);
        counters.dataBytes += bytes;
        osd.pace().bytes().spend(bytes);
        choice.onSent(bytes);
        return bytes;
    }

    private void awaitStored(int bytes) {
        unsynced.add(bytes);
        unsyncedBytes += bytes;
    }
}
