package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Deletes the chunks that a batch makes needless. An object that many small writes built needs a key for each, more than
 * the heap may hold, so the excess follows in batches of its own. A crash among those wastes space, and harms no data.
 */
final class ChunkEraser {
    static final int MAX_KEYS = 16_384;

    /** Range deletes slow every read until they are compacted away, so short runs go key by key. */
    private static final int RANGE_FROM = 256;

    private static final int RUN_BYTES = Layout.VERSION_BYTES + 2 * Integer.BYTES;
    private static final int RUNS_PER_PAGE = MAX_KEYS / RANGE_FROM;

    /** Short runs of one object, packed. */
    private record Page(ObjectName name, ByteBuffer runs) {}

    private final Batch batch;
    private final int pool;
    private final List<Page> excess = new ArrayList<>(0);
    private long erased;
    private int keys;
    private @Nullable ObjectName name;
    private Version stamp = Version.ZERO;
    private int first;
    private int end;

    ChunkEraser(Batch batch, int pool) {
        this.batch = batch;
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

    /** A hole has no key, but its place in the manifest is work all the same. */
    void countHole() {
        erased++;
    }

    long erased() {
        return erased;
    }

    /** Writes the batch, and then the excess. */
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
                    Layout.DATA, Layout.chunkKey(pool, name, stamp, first), Layout.chunkKey(pool, name, stamp, end));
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
            into.delete(Layout.DATA, Layout.chunkKey(pool, owner, runStamp, index));
        }
    }
}
