package io.nacre.osd.replication;

import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.object.Version;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Numbers a primary's writes, applies and replicates them, and knows up to where every member has synced. */
final class WriteStream implements AutoCloseable {
    /** How long an acknowledgement waits for a repop to carry it to the members. */
    private static final long ANNOUNCE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private record InFlight(long counter, long bytes) {}

    private final OsdContext osd;
    private final PgStore store;
    private final int interval;
    private final List<Member> members;
    private final Consumer<PrimaryMessage.Repop> target;
    private final Runnable onDurable;
    private final Deque<InFlight> inFlight = new ArrayDeque<>();
    private final long firstCounter;
    private final Version acknowledgedAtStart;
    private long announcedAt;
    private long inFlightBytes;
    private long syncAsked;
    private long durable;
    private long committed;
    private boolean closed;

    /** Peering has just left every member, the primary included, durable at the store's last version. */
    WriteStream(
            OsdContext osd,
            PgStore store,
            PgView view,
            List<Member> members,
            Consumer<PrimaryMessage.Repop> target,
            Runnable onDurable) {
        this.osd = osd;
        this.store = store;
        this.interval = view.interval();
        this.members = members;
        this.target = target;
        this.onDurable = onDurable;
        this.firstCounter = store.last().counter();
        // Below min-size nothing is served, and a former member that lacks the last writes may yet return.
        this.acknowledgedAtStart =
                view.state().acting().size() < view.settings().minSize() ? store.acknowledged() : store.last();
        this.announcedAt = osd.now();
        this.committed = store.last().counter();
        this.durable = committed;
        this.syncAsked = committed;
    }

    Version nextVersion() {
        return new Version(interval, store.last().counter() + 1);
    }

    /** The counter of the last write that may be acknowledged. */
    long committed() {
        return committed;
    }

    boolean hasRoom() {
        for (Member member : members) {
            if (member.session != null && member.session.isFull()) {
                return false;
            }
        }
        return inFlight.size() < osd.limits().windowWrites()
                && inFlightBytes < osd.limits().windowBytes();
    }

    /** Whether any member, the primary included, has said that it is full. */
    boolean isOutOfSpace() {
        return anyRoom(room -> room.fullness() == Fullness.FULL);
    }

    /** The less space a member has, the less may be in flight, so that its warning comes in time. */
    boolean mayOutrunSpace() {
        return inFlightBytes > 0 && anyRoom(room -> inFlightBytes >= room.windowBytes());
    }

    private boolean anyRoom(Predicate<FollowerMessage.Room> test) {
        for (Member member : members) {
            if (member.session != null && test.test(member.session.room())) {
                return true;
            }
        }
        return test.test(osd.space().room());
    }

    void append(LogEntry entry, @Nullable ObjectMeta old, ObjectChange change, int logLength) {
        PrimaryMessage.Repop repop = new PrimaryMessage.Repop(store.last(), acknowledged(), entry.encode(), change);
        Transaction txn = store.begin();
        try {
            txn.apply(entry.name(), old, change);
        } catch (DamageException e) {
            throw new IllegalStateException("PG " + store.pg() + ": a write that was just planned does not apply", e);
        }
        txn.log(repop.entry());
        txn.trimLog(logLength);
        txn.acknowledge(repop.acknowledged());
        announcedAt = osd.now();
        txn.commit();
        for (Member member : members) {
            member.send(repop);
        }
        target.accept(repop);
        // What it erases counts too, since a member may have to catch up on the whole window in one transaction.
        long erased = txn.erasedChunks() * Manifest.ENTRY_BYTES;
        InFlight write = new InFlight(entry.version().counter(), repop.entry().length + weight(change) + erased);
        inFlight.add(write);
        inFlightBytes += write.bytes;
    }

    /** Asks for one sync for all the writes of this cycle. */
    void advance() {
        long last = store.last().counter();
        if (last > syncAsked) {
            syncAsked = last;
            store.sync(() -> {
                if (!closed) {
                    durable = last;
                    commit();
                    onDurable.run();
                }
            });
        }
        commit();
        if (osd.now() - announcedAt >= ANNOUNCE_NANOS) {
            announce();
        }
    }

    @Override
    public void close() {
        announce();
        closed = true;
    }

    private Version acknowledged() {
        return committed == firstCounter ? acknowledgedAtStart : new Version(interval, committed);
    }

    /** Every copy learns what was acknowledged, so that it can speak up if the others go back in time (rule 13). */
    private void announce() {
        Version write = acknowledged();
        if (write.compareTo(store.acknowledged()) > 0) {
            announcedAt = osd.now();
            Transaction txn = store.begin();
            txn.acknowledge(write);
            txn.commit();
            members.forEach(member -> member.send(new PrimaryMessage.Acknowledged(write)));
        }
    }

    private void commit() {
        long everywhere = durable;
        for (Member member : members) {
            everywhere = Math.min(everywhere, member.acked);
        }
        committed = Math.max(committed, everywhere);
        while (!inFlight.isEmpty() && inFlight.element().counter <= committed) {
            inFlightBytes -= inFlight.remove().bytes;
        }
    }

    /** What the write weighs as a repop or in a catch-up, which carries a large object's whole manifest. */
    private static long weight(ObjectChange change) {
        if (change instanceof ObjectChange.Small small) {
            return (long) small.data().length + small.meta().metadata().length;
        } else if (change instanceof ObjectChange.Large large) {
            ObjectMeta meta = large.meta();
            return (long) large.chunks().size() * meta.chunkSize()
                    + (long) meta.grid().count() * Manifest.ENTRY_BYTES
                    + meta.metadata().length;
        } else if (change instanceof ObjectChange.Stage stage) {
            return stage.chunks().stream()
                    .mapToLong(chunk -> chunk.data().length)
                    .sum();
        }
        return 0;
    }
}
