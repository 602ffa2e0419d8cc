package io.nacre.osd.replication;

import io.nacre.osd.context.Invariants;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.PgView;
import io.nacre.osd.context.SpaceMonitor;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.object.Version;
import io.nacre.wire.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Numbers a primary's writes, applies and replicates them, and bounds how many are unacknowledged. */
final class WriteStream implements AutoCloseable {
    /** How long an acknowledgement waits for a repop to carry it to the members. */
    private static final long ANNOUNCE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private record InFlight(long counter, long bytes) {}

    private final Clock clock;
    private final OsdLimits limits;
    private final PgStore store;
    private final int interval;
    private final Quorum quorum;
    private final SpaceMonitor space;
    private final long firstCounter;
    private final Version acknowledgedAtStart;
    private final Deque<InFlight> inFlight = new ArrayDeque<>();
    private long inFlightBytes;
    private long syncAsked;
    private long announcedAt;

    WriteStream(Clock clock, OsdLimits limits, PgStore store, PgView view, Quorum quorum, SpaceMonitor space) {
        if (!quorum.isLevel()) {
            throw Invariants.broken(3, store.pg(), "writes are to start before " + quorum.awaited() + " are level");
        }
        this.clock = clock;
        this.limits = limits;
        this.store = store;
        this.interval = view.interval();
        this.quorum = quorum;
        this.space = space;
        this.firstCounter = quorum.acknowledged();
        // Below min-size nothing is served, and a former member that lacks the last writes may yet return (rule 12).
        this.acknowledgedAtStart = view.isUndersized() ? store.acknowledged() : store.last();
        this.syncAsked = firstCounter;
        this.announcedAt = clock.nanoTime();
    }

    Version nextVersion() {
        return new Version(interval, store.last().counter() + 1);
    }

    boolean hasRoom() {
        forgetAcknowledged();
        return !quorum.any(FollowerSession::isFull)
                && inFlight.size() < limits.windowWrites()
                && inFlightBytes < limits.windowBytes()
                && (!mayOutrunSpace() || isOutOfSpace());
    }

    /** Whether any member, the primary included, has said that it is full. */
    boolean isOutOfSpace() {
        return space.room().fullness() == Fullness.FULL
                || quorum.any(session -> session.room().fullness() == Fullness.FULL);
    }

    /** The less space a member has, the less may be in flight, so that its warning comes in time. */
    private boolean mayOutrunSpace() {
        return inFlightBytes > 0
                && (inFlightBytes >= space.room().windowBytes()
                        || quorum.any(session -> inFlightBytes >= session.room().windowBytes()));
    }

    /** Commits the write here, and sends it to every awaited OSD. */
    PrimaryMessage.Repop append(LogEntry entry, @Nullable ObjectMeta old, ObjectChange change, PoolSettings settings) {
        var repop = new PrimaryMessage.Repop(store.last(), acknowledged(), entry.encode(), change);
        Transaction txn = store.begin();
        try {
            txn.apply(entry.name(), old, change);
        } catch (DamageException e) {
            throw new IllegalStateException("PG " + store.pg() + ": a write that was just planned does not apply", e);
        }
        txn.log(repop.entry());
        txn.trimLog(limits.logLength(settings));
        txn.acknowledge(repop.acknowledged());
        txn.commit();
        announcedAt = clock.nanoTime();
        quorum.sendToAll(repop);
        // The chunks that it lists and drops count too, since a member may have to catch up on the whole window in one
        // transaction.

        var write =
                new InFlight(entry.version().counter(), repop.entry().length + weight(change) + txn.manifestBytes());
        inFlight.add(write);
        inFlightBytes += write.bytes;
        return repop;
    }

    /** Asks for one sync for all the writes of this cycle. {@code onSynced} runs when it is done. */
    void advance(Runnable onSynced) {
        long last = store.last().counter();
        if (last > syncAsked) {
            syncAsked = last;
            store.sync(() -> {
                quorum.onSyncedHere(last); // Rule 1: the primary's own sync counts like any member's.
                forgetAcknowledged();
                onSynced.run();
            });
        }
        forgetAcknowledged();
        if (clock.nanoTime() - announcedAt >= ANNOUNCE_NANOS) {
            announce();
        }
    }

    @Override
    public void close() {
        announce();
    }

    private void forgetAcknowledged() {
        long acknowledged = quorum.acknowledged();
        while (!inFlight.isEmpty() && inFlight.element().counter <= acknowledged) {
            inFlightBytes -= inFlight.remove().bytes;
        }
    }

    private Version acknowledged() {
        long counter = quorum.acknowledged();
        return counter == firstCounter ? acknowledgedAtStart : new Version(interval, counter);
    }

    /** Every copy learns what was acknowledged, so that it can speak up if the others go back in time (rule 13). */
    private void announce() {
        Version write = acknowledged();
        if (write.compareTo(store.acknowledged()) > 0) {
            announcedAt = clock.nanoTime();
            Transaction txn = store.begin();
            txn.acknowledge(write);
            txn.commit();
            quorum.sendToAll(new PrimaryMessage.Acknowledged(write));
        }
    }

    /** What the write weighs as a repop or in a catch-up, apart from its manifest. */
    private static long weight(ObjectChange change) {
        if (change instanceof ObjectChange.Small small) {
            return (long) small.data().length() + small.meta().metadata().length;
        } else if (change instanceof ObjectChange.Large large) {
            ObjectMeta meta = large.meta();
            return (long) large.chunks().size() * meta.chunkSize() + meta.metadata().length;

        } else if (change instanceof ObjectChange.Stage stage) {
            return stage.chunks().stream()
                    .mapToLong(chunk -> chunk.data().length())
                    .sum();
        }
        return 0;
    }
}
