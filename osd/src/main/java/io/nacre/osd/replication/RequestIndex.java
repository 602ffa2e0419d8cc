package io.nacre.osd.replication;

import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.object.RequestId;
import io.nacre.protocol.object.WriteResult;
import org.jspecify.annotations.Nullable;

/**
 * Finds the result of a write that is sent again, among the latest entries of the log. It keeps only four bytes for
 * each, since an OSD may lead thousands of PGs, and confirms a match in the log.
 */
final class RequestIndex {
    /** The id of the writes that a primary makes by itself. */
    static final RequestId NOBODY = new RequestId(0, 0);

    private final PgStore store;
    private final int capacity;

    /** A ring, by counter. */
    private int[] fingerprints = new int[0];

    /** The counter after which the ring is filled. Earlier entries are loaded when a write asks that far back. */
    private long loadedAfter;

    RequestIndex(PgStore store, int capacity) {
        this.store = store;
        this.capacity = capacity;
        this.loadedAfter = store.last().counter();
    }

    /** The write cannot have been applied at or before {@code after}. */
    @Nullable
    WriteResult find(RequestId id, long after) {
        long last = store.last().counter();
        long from = Math.min(last, Math.max(after, horizon()));
        if (from < loadedAfter) {
            store.log().after(from, (int) (loadedAfter - from)).forEach(entry -> add(LogEntry.decode(entry)));
            loadedAfter = from;
        }
        int wanted = fingerprint(id);
        for (long counter = last; counter > from && fingerprints.length > 0; counter--) {
            LogEntry entry = fingerprints[(int) (counter % capacity)] == wanted
                    ? store.log().entry(counter)
                    : null;
            if (entry != null && entry.request().equals(id)) {
                return entry.result();
            }
        }
        return null;
    }

    /** Whether the ids of all writes after the counter are still known, so that a miss in {@link #find} is proof (rule 7). */
    boolean remembersAllAfter(long counter) {
        return counter >= horizon();
    }

    void add(LogEntry entry) {
        if (fingerprints.length == 0) {
            fingerprints = new int[capacity];
        }
        fingerprints[(int) (entry.version().counter() % capacity)] = fingerprint(entry.request());
    }

    private long horizon() {
        return Math.max(store.log().tail().counter(), store.last().counter() - capacity);
    }

    private static int fingerprint(RequestId id) {
        return Long.hashCode(id.client() + id.sequence());
    }
}
