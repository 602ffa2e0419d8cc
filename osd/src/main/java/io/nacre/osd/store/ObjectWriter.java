package io.nacre.osd.store;

import io.nacre.storage.Batch;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adds the keys of objects to a batch. The tree and the totals are the {@link Transaction}'s job. */
final class ObjectWriter {
    private final Batch batch;
    private final ChunkEraser eraser;
    private final int pool;
    private final ObjectReader reader;
    private final Staging staging;

    ObjectWriter(Batch batch, ChunkEraser eraser, int pool, ObjectReader reader, Staging staging) {
        this.batch = batch;
        this.eraser = eraser;
        this.pool = pool;
        this.reader = reader;
        this.staging = staging;
    }

    void putSmall(ObjectName name, @Nullable ObjectMeta old, ObjectMeta meta, byte[] data) {
        replaceManifest(name, old, Manifest.EMPTY);
        batch.put(Layout.META, Layout.metaKey(pool, name), meta.encode());
        batch.put(Layout.DATA, Layout.objectKey(pool, name), data);
    }

    /** Each chunk of the manifest must be given, staged, or in the old object. */
    void putLarge(ObjectName name, @Nullable ObjectMeta old, ObjectMeta meta, Manifest manifest, List<Chunk> given) {
        if (old != null && old.isSmall()) {
            batch.delete(Layout.DATA, Layout.objectKey(pool, name));
        }
        replaceManifest(name, old, manifest);
        staging.remove(
                batch,
                eraser,
                name,
                runs -> runs.stream()
                        .anyMatch(run -> run.within(manifest).findAny().isPresent()),
                manifest);
        putChunks(name, given);
        batch.put(Layout.META, Layout.metaKey(pool, name), meta.encode());
    }

    void putChunks(ObjectName name, List<Chunk> chunks) {
        for (Chunk chunk : chunks) {
            batch.put(Layout.DATA, Layout.chunkKey(pool, name, chunk.stamp(), chunk.index()), chunk.data());
        }
    }

    void remove(ObjectName name, ObjectMeta old) {
        if (old.isSmall()) {
            batch.delete(Layout.DATA, Layout.objectKey(pool, name));
        }
        replaceManifest(name, old, Manifest.EMPTY);
        batch.delete(Layout.META, Layout.metaKey(pool, name));
    }

    private void replaceManifest(ObjectName name, @Nullable ObjectMeta old, Manifest fresh) {
        Manifest stale = reader.storedManifest(name, old);
        for (int i = 0; i < stale.count(); i++) {
            if (!stale.isHole(i) && (i >= fresh.count() || !fresh.stamp(i).equals(stale.stamp(i)))) {
                eraser.erase(name, stale.stamp(i), i);
            } else if (i >= fresh.count()) {
                eraser.countHole();
            }
        }
        for (int page = 0; page < Math.max(stale.pages(), fresh.pages()); page++) {
            if (page >= fresh.pages()) {
                batch.delete(Layout.MANIFEST, Layout.pageKey(pool, name, page));
            } else if (page >= stale.pages() || !Arrays.equals(stale.page(page), fresh.page(page))) {
                batch.put(Layout.MANIFEST, Layout.pageKey(pool, name, page), fresh.page(page));
            }
        }
    }
}
