package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.peer.Channel;
import io.nacre.osd.peer.Order;
import io.nacre.osd.peer.Response;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Sends the objects that the target wants, in batches, under a window of bytes. Each is read in the same turn in which
 * it is sent, so a push can never carry anything older than a repop that went before it.
 */
final class Pusher {
    /** Bounds one turn's reads, which may each cost a seek. */
    private static final int MAX_BATCH_OBJECTS = 256;

    private final OsdContext osd;
    private final PgStore store;
    private final Channel channel;
    private final Tally tally;
    private final DamageListener damage;
    private final Deque<ObjectName> wanted = new ArrayDeque<>();
    private final LargePushes large;
    private final Deque<Integer> unsynced = new ArrayDeque<>();
    private long unsyncedBytes;

    Pusher(OsdContext osd, PgStore store, Channel channel, Tally tally, DamageListener damage) {
        this.osd = osd;
        this.store = store;
        this.channel = channel;
        this.tally = tally;
        this.damage = damage;
        this.large = new LargePushes(store.reader(), osd.tuning().pushWindowBytes(), wanted::add);
    }

    void add(ObjectName name) {
        wanted.add(name);
    }

    int backlog() {
        return wanted.size() + large.backlog();
    }

    void markPending(DirtyCells cells) {
        wanted.forEach(cells::mark);
        large.markPending(cells);
    }

    boolean holdsWrites(ObjectName name) {
        return large.holdsWrites(name);
    }

    /** Sends at most one message, and returns whether it did anything. */
    boolean advance() {
        // A target judges its space once a cycle, so no more may be on its way than it has room for.
        long window = Math.min(osd.tuning().pushWindowBytes(), channel.room().windowBytes());
        if (backlog() == 0
                || unsyncedBytes >= Math.max(1, window)
                || !osd.pace().bytes().isOpen()) {
            return false;
        }
        int portion = osd.pace().bytes().portion(osd.tuning().pushBytes());
        try {
            Order order = large.next(portion);
            if (order == null && wanted.isEmpty()) {
                return false;
            }
            send(order == null ? batch(portion) : order);
        } catch (DamageException e) {
            damage.onDamage(e);
        }
        return true;
    }

    void onLacking(Response.Gap gap) {
        large.onLacking(gap);
    }

    void onStored() {
        unsyncedBytes -= unsynced.remove();
    }

    private Order.Push batch(int portion) {
        List<ObjectState> batch = new ArrayList<>();
        long bytes = 0;
        for (int read = 0; read < MAX_BATCH_OBJECTS && bytes < portion && !wanted.isEmpty(); read++) {
            ObjectName name = wanted.remove();
            ObjectMeta meta = store.reader().meta(name);
            if (meta == null) {
                continue; // The repop that deleted it has reached the target too.
            }
            if (!meta.isSmall()) {
                large.add(name);
                continue;
            }
            try {
                ObjectState state = store.reader().state(name, meta);
                batch.add(state);
                bytes += state.bytes();
            } catch (DamageException e) {
                damage.onDamage(e);
            }
        }
        return new Order.Push(batch);
    }

    private void send(Order order) {
        if (order instanceof Order.Push push) {
            if (push.objects().isEmpty()) {
                return;
            }
            tally.pushed += push.objects().size();
        }
        int bytes = channel.send(order);
        tally.dataBytes += bytes;
        osd.pace().bytes().spend(bytes);
        if (!(order instanceof Order.Offer)) {
            unsynced.add(bytes);
            unsyncedBytes += bytes;
        }
    }
}
