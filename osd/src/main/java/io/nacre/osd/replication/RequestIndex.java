package io.nacre.osd.replication;

import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.PgLog;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.object.RequestId;
import io.nacre.protocol.object.WriteResult;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the result of a write that is sent again, among the latest entries of the log. */
final class RequestIndex {
    /** The id of the writes that a primary makes by itself. */
    static final RequestId NOBODY = new RequestId(0, 0);

    private record Indexed(RequestId request, long counter) {}

    private final PgStore store;
    private final int capacity;
    private final Map<RequestId, WriteResult> results = new HashMap<>();
    private final Deque<Indexed> order = new ArrayDeque<>();

    /** The counter after which every write is indexed, or -1 until the first write makes loading worth while. */
    private long horizon = -1;

    RequestIndex(PgStore store, int capacity) {
        this.store = store;
        this.capacity = capacity;
    }

    @Nullable
    WriteResult find(RequestId id) {
        if (horizon < 0) {
            PgLog log = store.log();
            horizon = Math.max(log.tail().counter(), log.last().counter() - capacity);
            log.after(horizon, capacity).forEach(entry -> add(LogEntry.decode(entry)));
        }
        return results.get(id);
    }

    /** Whether an id that {@link #find} did not know cannot have been applied since that counter either. */
    boolean remembersAllAfter(long counter) {
        return counter >= horizon;
    }

    void add(LogEntry entry) {
        if (horizon < 0) {
            return;
        }
        results.put(entry.request(), entry.result());
        order.add(new Indexed(entry.request(), entry.version().counter()));
        if (order.size() > capacity) {
            Indexed oldest = order.remove();
            results.remove(oldest.request);
            horizon = oldest.counter;
        }
    }
}
