package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Deletes the keys of the chunks that one batch releases, for the {@link ChunkStore}. An object that was built by many
 * small writes needs a delete for each of them, which may be more than the heap holds. So the deletes beyond
 * {@link #MAX_KEYS} follow in batches of their own. A crash among those wastes space, but harms no data.
 */
final class ChunkEraser {
    static final int MAX_KEYS = 16_384;

    /** Range deletes slow every read until they are compacted away, so short runs go key by key. */
    private static final int RANGE_FROM = 256;

    private static final int RUN_BYTES = Layout.VERSION_BYTES + 2 * Integer.BYTES;
    private static final int RUNS_PER_PAGE = MAX_KEYS / RANGE_FROM;

    /** Short runs of one object that did not fit into the batch, packed into a buffer. */
    private record Page(ObjectName name, ByteBuffer runs) {}

    private final Batch batch;
    private final Column column;
    private final int pool;
    private final List<Page> excess = new ArrayList<>(0);
    private long erased;
    private int keys;
    private @Nullable ObjectName name;
    private Version stamp = Version.ZERO;
    private int first;
    private int end;

    ChunkEraser(Batch batch, Column column, int pool) {
        this.batch = batch;
        this.column = column;
        this.pool = pool;
    }

    void erase(ObjectName owner, Version chunkStamp, int index) {
        if (index != end || !chunkStamp.equals(stamp) || !owner.equals(name)) {
            endRun();
            name = owner;
            stamp = chunkStamp;
            first = index;
        }
        end = index + 1;
        erased++;
    }

    long erased() {
        return erased;
    }

    /** Writes the batch, and then the deletes that did not fit into it. */
    void write(KeyValueStore kv) {
        endRun();
        kv.write(batch);
        for (Page page : excess) {
            Batch later = new Batch();
            for (ByteBuffer runs = page.runs.flip(); runs.hasRemaining(); ) {
                deleteEach(later, page.name, Layout.version(runs), runs.getInt(), runs.getInt());
            }
            kv.write(later);
        }
    }

    private void endRun() {
        if (name == null) {
            return;
        }
        if (end - first >= RANGE_FROM) {
            batch.deleteRange(
                    column, Layout.chunkKey(pool, name, stamp, first), Layout.chunkKey(pool, name, stamp, end));
        } else if (keys + end - first <= MAX_KEYS) {
            keys += end - first;
            deleteEach(batch, name, stamp, first, end);
        } else {
            Layout.put(pageFor(name), stamp).putInt(first).putInt(end);
        }
        name = null;
    }

    private ByteBuffer pageFor(ObjectName owner) {
        Page page = excess.isEmpty() ? null : excess.get(excess.size() - 1);
        if (page == null || !page.runs.hasRemaining() || !page.name.equals(owner)) {
            page = new Page(owner, ByteBuffer.allocate(RUNS_PER_PAGE * RUN_BYTES));
            excess.add(page);
        }
        return page.runs;
    }

    private void deleteEach(Batch into, ObjectName owner, Version runStamp, int from, int to) {
        for (int index = from; index < to; index++) {
            into.delete(column, Layout.chunkKey(pool, owner, runStamp, index));
        }
    }
}
