package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The chunks that lose their last reference in one batch. The batch erases the first few itself. For
 * the rest, and for those that a read may need, it leaves notes for the {@link ChunkEraser}.
 */
final class DroppedChunks {
    private final ChunkEraser eraser;
    private final ChunkStore.Changes chunks;
    private final int pool;
    private final List<Erasure> notes = new ArrayList<>(0);
    private int erased;
    private long dropped;
    private @Nullable Note open;

    DroppedChunks(ChunkEraser eraser, ChunkStore.Changes chunks, int pool) {
        this.eraser = eraser;
        this.chunks = chunks;
        this.pool = pool;
    }

    /** This is cheapest if an object's chunks come in ascending order. */
    void drop(ObjectName name, Version stamp, int index) {
        dropped++;
        if (erased < eraser.pace().atOnce() && !eraser.holds().covers(pool, name)) {
            erased++;
            chunks.release(name, stamp, index);
            return;
        }
        if (open == null || open.count == eraser.pace().turnChunks() || !open.name.equals(name)) {
            closeNote();
            open = new Note(name, eraser.pace().turnChunks());
        }
        open.add(stamp, index);
    }

    void dropSmall(ObjectName name) {
        if (erased < eraser.pace().atOnce()) {
            erased++;
            chunks.releaseSmall(name);
        } else {
            notes.add(new Erasure.Small(pool, name));
        }
    }

    /** Drops whichever chunks in the range nothing names any more. */
    void dropUnlisted(HashRange range) {
        notes.add(Erasure.Sweep.of(pool, range));
    }

    /** How many listed chunks of large objects it drops. */
    long count() {
        return dropped;
    }

    /** Call it just before the batch is written. */
    void addNotes(Batch batch) {
        closeNote();
        for (Erasure note : notes) {
            eraser.add(batch, note);
        }
    }

    private void closeNote() {
        if (open != null) {
            notes.add(new Erasure.Runs(pool, open.name, Arrays.copyOf(open.runs.array(), open.runs.position())));
            open = null;
        }
    }

    private static final class Note {
        final ObjectName name;
        final ByteBuffer runs;
        int count;
        private Version lastStamp = Version.ZERO;
        private int end = -1;

        Note(ObjectName name, int maxChunks) {
            this.name = name;
            this.runs = ByteBuffer.allocate(maxChunks * Erasure.Runs.RUN_BYTES);
        }

        void add(Version stamp, int index) {
            if (index == end && stamp.equals(lastStamp)) {
                runs.position(runs.position() - Integer.BYTES);
            } else {
                Layout.put(runs, stamp).putInt(index);
            }
            lastStamp = stamp;
            end = index + 1;
            runs.putInt(end);
            count++;
        }
    }
}
