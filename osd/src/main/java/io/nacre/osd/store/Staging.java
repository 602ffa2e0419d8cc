package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Chunks that are stored but belong to no object yet. Every stored chunk is named either by its object's manifest or
 * by exactly one record here, so none can leak.
 */
final class Staging {
    /** Consecutive staged chunks with one stamp. */
    @SuppressWarnings("ArrayRecordComponent")
    record Run(ObjectName name, Version stamp, int first, int[] crcs) {}

    private final KeyValueStore kv;
    private final int pool;

    Staging(KeyValueStore kv, int pool) {
        this.kv = kv;
        this.pool = pool;
    }

    List<Run> of(ObjectName name) {
        return between(Layout.objectKey(pool, name), Layout.objectEnd(pool, name));
    }

    List<Run> in(HashRange range) {
        return between(Layout.before(pool, range.first()), Layout.after(pool, range.last()));
    }

    /** Stages chunks that come in ascending order. */
    void add(Batch batch, ObjectName name, List<Chunk> chunks) {
        for (int from = 0, to = 1; from < chunks.size(); from = to++) {
            Chunk first = chunks.get(from);
            while (to < chunks.size()
                    && chunks.get(to).stamp().equals(first.stamp())
                    && chunks.get(to).index() == first.index() + to - from) {
                to++;
            }
            ByteBuffer crcs = ByteBuffer.allocate((to - from) * Integer.BYTES);
            for (Chunk chunk : chunks.subList(from, to)) {
                crcs.putInt(chunk.crc());
                batch.put(Layout.DATA, Layout.chunkKey(pool, name, chunk.stamp(), chunk.index()), chunk.data());
            }
            batch.put(Layout.STAGED, Layout.chunkKey(pool, name, first.stamp(), first.index()), crcs.array());
        }
    }

    /** Deletes all the runs of some stamps, and those of their chunks that {@code kept} does not name. */
    void remove(Batch batch, List<Run> runs, Manifest kept) {
        try (ChunkEraser eraser = new ChunkEraser(batch, pool)) {
            Run previous = null;
            for (Run run : runs) {
                if (previous == null
                        || !previous.stamp().equals(run.stamp())
                        || !previous.name().equals(run.name())) {
                    batch.deleteRange(
                            Layout.STAGED,
                            Layout.chunkKey(pool, run.name(), run.stamp(), 0),
                            Layout.chunkKey(pool, run.name(), run.stamp(), Integer.MAX_VALUE));
                }
                previous = run;
                for (int index = run.first(); index < run.first() + run.crcs().length; index++) {
                    if (index >= kept.count() || !kept.stamp(index).equals(run.stamp())) {
                        eraser.erase(run.name(), run.stamp(), index);
                    }
                }
            }
        }
    }

    private List<Run> between(byte[] from, byte[] to) {
        List<Run> runs = new ArrayList<>();
        ObjectName owner = null;
        try (Cursor cursor = kv.scan(Layout.STAGED, from, to)) {
            for (; cursor.valid(); cursor.next()) {
                ByteBuffer key = ByteBuffer.wrap(cursor.key()).position(Layout.HASH_PREFIX_BYTES);
                byte[] name = new byte[key.getShort()];
                key.get(name);
                byte[] value = cursor.value();
                int[] crcs = new int[value.length / Integer.BYTES];
                ByteBuffer.wrap(value).asIntBuffer().get(crcs);
                // A huge object has many runs, which share one copy of its name.
                owner = owner != null && Arrays.equals(owner.bytes(), name) ? owner : ObjectName.of(name);
                runs.add(new Run(owner, Layout.version(key), key.getInt(), crcs));
            }
        }
        return runs;
    }
}
