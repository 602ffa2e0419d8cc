package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chunks that are stored but belong to no object yet. Every stored chunk is named either by its object's manifest or
 * by exactly one record here.
 */
final class Staging {
    /** Consecutive staged chunks with one stamp. */
    @SuppressWarnings("ArrayRecordComponent")
    record Run(ObjectName name, Version stamp, int first, int[] crcs) {
        /** The indexes of its chunks that the manifest names. */
        IntStream within(Manifest manifest) {
            return IntStream.range(first, first + crcs.length).filter(i -> manifest.has(i, stamp, crcs[i - first]));
        }
    }

    private final KeyValueStore kv;
    private final int pool;

    Staging(KeyValueStore kv, int pool) {
        this.kv = kv;
        this.pool = pool;
    }

    /** An object may have a million runs, so only those of one stamp are in memory at a time. */
    void forEach(ObjectName name, Consumer<Run> visitor) {
        byStamp(Layout.objectKey(pool, name), Layout.objectEnd(pool, name), runs -> runs.forEach(visitor));
    }

    /** Stages chunks that come in ascending order. */
    void add(Batch batch, ChunkStore.Changes changes, ObjectName name, List<Chunk> chunks) {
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
                changes.append(name, chunk);
            }
            batch.put(Layout.STAGED, Layout.chunkKey(pool, name, first.stamp(), first.index()), crcs.array());
        }
    }

    /**
     * Deletes the runs of each stamp that is {@code selected}, and releases their chunks unless {@code kept} names
     * them.
     */
    void remove(
            Batch batch, ChunkStore.Changes changes, ObjectName name, Predicate<List<Run>> selected, Manifest kept) {
        new Removal(batch, changes, selected, kept).between(Layout.objectKey(pool, name), Layout.objectEnd(pool, name));
    }

    void removeAll(Batch batch, ChunkStore.Changes changes, HashRange range) {
        new Removal(batch, changes, runs -> true, Manifest.EMPTY)
                .between(Layout.before(pool, range.first()), Layout.after(pool, range.last()));
    }

    /** Visits the runs in key order, with one call for each object and stamp. */
    private void byStamp(byte[] from, byte[] to, Consumer<List<Run>> visitor) {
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

    /** Deletes the records of adjacent stamps with one range. */
    private final class Removal {
        private final Batch batch;
        private final ChunkStore.Changes changes;
        private final Predicate<List<Run>> selected;
        private final Manifest kept;
        private @Nullable Run first;
        private @Nullable Run last;

        Removal(Batch batch, ChunkStore.Changes changes, Predicate<List<Run>> selected, Manifest kept) {
            this.batch = batch;
            this.changes = changes;
            this.selected = selected;
            this.kept = kept;
        }

        void between(byte[] from, byte[] to) {
            byStamp(from, to, runs -> {
                if (selected.test(runs)) {
                    runs.forEach(this::take);
                } else {
                    endRange();
                }
            });
            endRange();
        }

        private void take(Run run) {
            first = first == null ? run : first;
            last = run;
            for (int index = run.first; index < run.first + run.crcs.length; index++) {
                if (index >= kept.count() || !kept.stamp(index).equals(run.stamp)) {
                    changes.release(run.name, run.stamp, index);
                }
            }
        }

        private void endRange() {
            if (first != null && last != null) {
                batch.deleteRange(
                        Layout.STAGED,
                        Layout.chunkKey(pool, first.name, first.stamp, 0),
                        Layout.chunkKey(pool, last.name, last.stamp, Integer.MAX_VALUE));
            }
            first = null;
        }
    }
}
