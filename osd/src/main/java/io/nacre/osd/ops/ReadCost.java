package io.nacre.osd.ops;

import io.nacre.osd.store.ChunkGrid;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.ReadOp;

/** Estimates the memory that a read would take, before it is admitted. One that seems small passes a full queue. */
public final class ReadCost {
    /** A page's size is known only once it is listed. This is a full page of long names. */
    private static final int PAGE_BYTES = 256 << 10;

    private ReadCost() {}

    public static int of(PgStore store, ReadOp op) {
        if (op instanceof ReadOp.Get get) {
            boolean hasData = get.offset() >= 0 && get.length() > 0 && get.length() <= Limits.MAX_PAYLOAD_BYTES;
            return hasData ? ofData(store, get) : 0;
        }
        return op instanceof ReadOp.ListNames ? PAGE_BYTES : 0;
    }

    private static int ofData(PgStore store, ReadOp.Get get) {
        ObjectName name = ObjectName.of(get.name());
        ObjectMeta meta = WriteChecks.isValid(store.pg(), name) ? store.reader().meta(name) : null;
        if (get.hold() != null
                && get.hold().resumes()
                && (meta == null || !meta.version().equals(get.ifVersion()))) {
            return get.length(); // It may be answered from a version that is held.
        }
        if (meta == null || get.offset() >= meta.size()) {
            return 0;
        }
        // Chunks are read whole.
        ChunkGrid grid = meta.grid();
        int last = grid.indexOf(Math.min(meta.size(), get.offset() + get.length()) - 1);
        return (int) (grid.start(last) + grid.length(last) - grid.start(grid.indexOf(get.offset())));
    }
}
