package io.nacre.osd.replication;

import io.nacre.osd.admission.OpenRequest;
import io.nacre.osd.admission.QueueNotices;
import io.nacre.osd.context.BlockedPgs;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.RequestId;
import io.nacre.wire.Clock;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The writes that a primary has accepted but has no room for yet, in order. Their bytes count against the pool that all
 * the OSD's clients share, so a PG whose writes have stalled gives them back, and says what it waits for.
 */
final class WaitingWrites {
    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(3);

    /** A write whose id is not in the log. */
    record Entry(OpenRequest open, Request.Write write, ObjectName name) {}

    private final Clock clock;
    private final PgStore store;
    private final Quorum quorum;
    private final WriteStream stream;
    private final BlockedPgs blocked;
    private final int self;
    private final Map<RequestId, Entry> entries = new LinkedHashMap<>();
    private final QueueNotices notices = new QueueNotices();
    private long acknowledged;
    private boolean busy;
    private long movedAt;
    private String stall = "";

    WaitingWrites(Clock clock, PgStore store, Quorum quorum, WriteStream stream, BlockedPgs blocked, int self) {
        this.clock = clock;
        this.store = store;
        this.quorum = quorum;
        this.stream = stream;
        this.blocked = blocked;
        this.self = self;
    }

    boolean isEmpty() {
        return entries.isEmpty();
    }

    boolean contains(RequestId id) {
        return entries.containsKey(id);
    }

    /** Rule 7: a second send takes the place of the first, so that an id cannot enter the log while it waits here. */
    void add(Entry entry) {
        Entry earlier = entries.put(entry.write.id(), entry);
        if (earlier != null) {
            earlier.open.turnAway("PG " + store.pg() + " has the same write waiting already");
        }
    }

    /** Removes the oldest write if there is room for it. */
    @Nullable
    Entry next() {
        if (entries.isEmpty() || !stream.hasRoom() || store.congested()) {
            return null;
        }
        Iterator<Entry> oldest = entries.values().iterator();
        Entry next = oldest.next();
        oldest.remove();
        return next;
    }

    void turnAway(String reason) {
        entries.values().forEach(entry -> entry.open.turnAway(reason));
        entries.clear();
    }

    /** What the PG's writes have waited for since 3 s or more, or empty. */
    String stall() {
        return stall;
    }

    String stallReason() {
        return "PG " + store.pg() + " waits for " + stall;
    }

    void advance() {
        long done = quorum.acknowledged();
        boolean unacknowledged = store.last().counter() > done;
        // A stall outlasts the writes that it turns away.
        boolean wasBusy = busy;
        busy = unacknowledged || !entries.isEmpty() || (!stall.isEmpty() && (store.congested() || !stream.hasRoom()));
        if (!busy && !wasBusy) {
            return;
        }
        long now = clock.nanoTime();
        if (done > acknowledged) {
            notices.onMoved();
        }
        if (done > acknowledged || busy != wasBusy) {
            movedAt = now;
        }
        acknowledged = done;
        stall = now - movedAt < STALL_NANOS ? "" : cause(unacknowledged);
        if (!stall.isEmpty()) {
            turnAway(stallReason());
        }
        if (notices.areDue(now, !entries.isEmpty())) {
            entries.values().forEach(entry -> entry.open.keepWaiting());
        }
        if (!entries.isEmpty()) {
            blocked.add(store.pg());
        }
    }

    private String cause(boolean unacknowledged) {
        if (unacknowledged) {
            return Names.osds(quorum.lagging(self)) + " to sync";
        }
        return store.congested()
                ? "the store of osd." + self + " to catch up"
                : "the links from osd." + self + " to " + Names.osds(quorum.awaited()) + " to drain";
    }
}
