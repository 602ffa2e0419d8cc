package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.delta.Challenger;
import io.nacre.osd.delta.Segment;
import io.nacre.osd.delta.Terms;
import io.nacre.osd.peer.Channel;
import io.nacre.osd.peer.Order;
import io.nacre.osd.peer.Response;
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
    private final Channel channel;
    private final Tally tally;
    private final DamageListener damage;
    private final Deque<Wanted> wanted = new ArrayDeque<>();
    private final DeltaChoice choice;
    private final Challenger challenger;
    private final LargePushes large;
    private final Deque<Integer> unsynced = new ArrayDeque<>();
    private long unsyncedBytes;
    private long returnedBytes;

    Pusher(OsdContext osd, PgStore store, Channel channel, PoolSettings pool, Tally tally, DamageListener damage) {
        this.osd = osd;
        this.store = store;
        this.channel = channel;
        this.tally = tally;
        this.damage = damage;
        this.choice = new DeltaChoice(osd, store.pg(), channel, pool, tally);
        this.challenger = new Challenger(store.reader());
        this.large =
                new LargePushes(store.reader(), osd.tuning().pushWindowBytes(), choice, challenger, this::addWhole);
    }

    void add(Wanted object) {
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
        long window = Math.min(osd.tuning().pushWindowBytes(), channel.room().windowBytes());
        if (unsyncedBytes + challenger.heldBytes() >= Math.max(1, window)) {
            return false;
        }
        boolean measuring = choice.isMeasuring();
        try {
            Order order = large.next(this::portion);
            if (order != null) {
                send(order, measuring && order instanceof Order.Chunks);
            } else {
                return !wanted.isEmpty() && sendBatch(measuring);
            }
        } catch (DamageException e) {
            damage.onDamage(e);
        }
        return true;
    }

    /** Returns whether the response was an answer to a push. */
    boolean onResponse(Response response, int bytes) {
        if (response instanceof Response.Stored) {
            unsyncedBytes -= unsynced.remove();
        } else if (response instanceof Response.Lacking lacking) {
            lacking.gaps().forEach(large::onLacking);
        } else if (response instanceof Response.Candidates candidates) {
            challenger.count(bytes);
            challenger.onCandidates(candidates);
        } else if (response instanceof Response.Rebuilt rebuilt) {
            challenger.count(bytes);
            challenger.onRebuilt(rebuilt);
        } else if (response instanceof Response.Index index) {
            choice.onIndex(index);
        } else if (response instanceof Response.Pong pong) {
            choice.onPong(pong);
        } else {
            return false;
        }
        tally.dataBytes += bytes;
        returnedBytes += bytes;
        return true;
    }

    @Override
    public void close() {
        choice.close();
    }

    private void addWhole(ObjectName name) {
        wanted.add(new Wanted(name, 0, null, 0));
    }

    /** How much data may go now. Asking may start a measurement, so it is left until there is data to send. */
    private int portion() {
        int portion = osd.pace().bytes().portion(osd.tuning().pushBytes());
        if (!choice.isMeasuring()) {
            return portion;
        }
        return challenger.unsettled() == 0 ? Math.min(portion, choice.nextSampleBytes()) : 0;
    }

    private boolean sendBatch(boolean measuring) {
        int portion = portion();
        List<ObjectState> whole = new ArrayList<>();
        List<Segment> segments = new ArrayList<>();
        Terms terms = choice.terms();
        long bytes = 0;
        for (int read = 0; read < MAX_BATCH_OBJECTS && bytes < portion && !wanted.isEmpty(); read++) {
            Wanted object = wanted.remove();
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
            send(new Order.Push(whole), measuring);
        }
        return portion > 0;
    }

    private void settle(ObjectName name, boolean rebuilt) {
        if (rebuilt) {
            tally.pushed++;
        } else {
            addWhole(name);
        }
    }

    private void send(Order order, boolean sample) {
        int bytes = transmit(order);
        if (order instanceof Order.Push push) {
            tally.pushed += push.objects().size();
        }
        if (order instanceof Order.Challenge) {
            challenger.count(bytes);
        } else if (!(order instanceof Order.Offer)) {
            awaitStored(bytes);
        }
        if (sample) {
            choice.endSample();
        }
    }

    private int transmit(Order order) {
        int bytes = channel.send(order);
        tally.dataBytes += bytes;
        osd.pace().bytes().spend(bytes);
        choice.onSent(bytes);
        return bytes;
    }

    private void awaitStored(int bytes) {
        unsynced.add(bytes);
        unsyncedBytes += bytes;
    }
}
