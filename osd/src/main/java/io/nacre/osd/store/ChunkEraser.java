package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import org.jspecify.annotations.Nullable;

/** Deletes chunks, a long run of them with one range delete, so that dropping a huge object takes a small batch. */
final class ChunkEraser implements AutoCloseable {
    /** Range deletes slow every read until they are compacted away, so short runs go key by key. */
    private static final int RANGE_FROM = 256;

    private final Batch batch;
    private final int pool;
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
            close();
            name = owner;
            stamp = chunkStamp;
            first = index;
        }
        end = index + 1;
    }

    @Override
    public void close() {
        if (name == null) {
            return;
        }
        if (end - first >= RANGE_FROM) {
            batch.deleteRange(
                    Layout.DATA, Layout.chunkKey(pool, name, stamp, first), Layout.chunkKey(pool, name, stamp, end));
        } else {
            for (int index = first; index < end; index++) {
                batch.delete(Layout.DATA, Layout.chunkKey(pool, name, stamp, index));
            }
        }
        name = null;
    }
}
