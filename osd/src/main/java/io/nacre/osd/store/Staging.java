package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** Chunks that are stored but belong to no object yet. */
final class Staging {
    /** No record lists more, so a search for a chunk's record looks back no further. */
    private static final int MAX_RUN = 1024;

    /** Range deletes slow every read until they are compacted away, so this many records go key by key. */
    private static final int MAX_POINT_DELETES = 256;

    /** Consecutive staged chunks with one stamp. */
    @SuppressWarnings("ArrayRecordComponent")
    record Run(ObjectName name, Version stamp, int first, int[] crcs) {
        int end() {
            return first + crcs.length;
        }

        int crc(int index) {
            return crcs[index - first];
        }

        boolean overlaps(Manifest manifest) {
            for (int index = first; index < end(); index++) {
                if (manifest.has(index, stamp, crc(index))) {
                    return true;
                }
            }
            return false;
        }

        /** Clears the indexes of its chunks that the manifest names. */
        void clearFrom(BitSet indexes, Manifest manifest) {
            for (int index = first; index < end(); index++) {
                if (manifest.has(index, stamp, crc(index))) {
                    indexes.clear(index);
                }
            }
        }
    }

    private final KeyValueStore kv;
    private final int pool;

    Staging(KeyValueStore kv, int pool) {
        this.kv = kv;
        this.pool = pool;
    }

    void forEach(ObjectName name, Consumer<Run> visitor) {
        byStamp(name, runs -> runs.forEach(visitor));
    }

    boolean hasAny(ObjectName name) {
        try (Cursor cursor = kv.scan(Layout.STAGED, Layout.objectKey(pool, name), Layout.objectEnd(pool, name))) {
            return cursor.valid();
        }
    }

    List<Run> runs(ObjectName name, Version stamp) {
        return runsNear(name, stamp, 0, Integer.MAX_VALUE);
    }

    /** The runs of a stamp that hold chunks from {@code from} up to {@code to}, and perhaps some before them. */
    List<Run> runsNear(ObjectName name, Version stamp, int from, int to) {
        List<Run> found = new ArrayList<>();
        byStamp(
                Layout.chunkKey(pool, name, stamp, Math.max(0, from - MAX_RUN)),
                Layout.chunkKey(pool, name, stamp, to),
                found::addAll);
        return found;
    }

    /** An object may have a million runs, so only those of one stamp are in memory at a time. */
    void byStamp(ObjectName name, Consumer<List<Run>> visitor) {
        byStamp(Layout.objectKey(pool, name), Layout.objectEnd(pool, name), visitor);
    }

    void byStamp(HashRange range, Consumer<List<Run>> visitor) {
        byStamp(Layout.before(pool, range.first()), Layout.after(pool, range.last()), visitor);
    }

    /** Stages chunks that come in ascending order. */
    void add(Batch batch, ChunkStore.Changes changes, ObjectName name, List<Chunk> chunks) {
        for (int from = 0, to = 1; from < chunks.size(); from = to++) {
            Chunk first = chunks.get(from);
            while (to < Math.min(chunks.size(), from + MAX_RUN)
                    && chunks.get(to).stamp().equals(first.stamp())
                    && chunks.get(to).index() == first.index() + to - from) {
                to++;
            }
            ByteBuffer crcs = ByteBuffer.allocate((to - from) * Integer.BYTES);
            for (Chunk chunk : chunks.subList(from, to)) {
                crcs.putInt(chunk.crc());
                changes.append(name, chunk);
            }
            batch.put(Layout.STAGED, Layout.chunkKey(pool, name, first.stamp(), first.index()), crcs.array());
        }
    }

    /** Starts to delete records. Their chunks are the caller's to keep or release. */
    Removal removal(Batch batch) {
        return new Removal(batch);
    }

    /** Visits the runs in key order, with one call for each object and stamp. */
    private void byStamp(byte[] from, byte[] to, Consumer<List<Run>> visitor) {
        List<Run> runs = new ArrayList<>();
        ObjectName owner = null;
        try (Cursor cursor = kv.scan(Layout.STAGED, from, to)) {
            for (; cursor.valid(); cursor.next()) {
                ByteBuffer key = ByteBuffer.wrap(cursor.key());
                ObjectName name = Layout.object(key);
                byte[] value = cursor.value();
                int[] crcs = new int[value.length / Integer.BYTES];
                ByteBuffer.wrap(value).asIntBuffer().get(crcs);
                // A huge object has many runs, which share one copy of its name.
                owner = owner != null && Arrays.equals(owner.bytes(), name.bytes()) ? owner : name;
                Run run = new Run(owner, Layout.version(key), key.getInt(), crcs);
                if (!runs.isEmpty()
                        && !(runs.get(0).name.equals(owner) && runs.get(0).stamp.equals(run.stamp))) {
                    visitor.accept(runs);
                    runs = new ArrayList<>();
                }
                runs.add(run);
            }
        }
        if (!runs.isEmpty()) {
            visitor.accept(runs);
        }
    }

    /** Deletes stretches of adjacent records, a long one with one range. */
    final class Removal {
        private final Batch batch;

        /** The start of the stretch, and in the last place its end. */
        private final List<Run> stretch = new ArrayList<>();

        private Removal(Batch batch) {
            this.batch = batch;
        }

        /** Takes the records that come next in key order. */
        Removal take(List<Run> runs) {
            for (Run run : runs) {
                if (stretch.size() > MAX_POINT_DELETES) {
                    stretch.remove(MAX_POINT_DELETES);
                }
                stretch.add(run);
            }
            return this;
        }

        /** Call it before a record that stays, and at the end. */
        void endStretch() {
            if (stretch.size() > MAX_POINT_DELETES) {
                Run last = stretch.get(MAX_POINT_DELETES);
                batch.deleteRange(Layout.STAGED, key(stretch.get(0), 0), key(last, 1));
            } else {
                stretch.forEach(run -> batch.delete(Layout.STAGED, key(run, 0)));
            }
            stretch.clear();
        }

        private byte[] key(Run run, int offset) {
            return Layout.chunkKey(pool, run.name, run.stamp, run.first + offset);
        }
    }
}
