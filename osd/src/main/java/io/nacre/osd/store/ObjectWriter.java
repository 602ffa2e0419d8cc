package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.wire.Payload;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Adds objects to a batch: their records, their manifests and their staged runs. It appends and releases chunks as those
 * come to refer to them and cease to. A method that throws has added nothing. The tree and the totals are the
 * {@link Transaction}'s job.
 */
final class ObjectWriter {
    private final Batch batch;
    private final ChunkStore.Changes chunks;
    private final int pool;
    private final ObjectReader reader;
    private final Staging staging;
    private final LargeObjects large;
    private long droppedHoles;

    ObjectWriter(PgStore store, Batch batch) {
        this.batch = batch;
        this.chunks = store.chunks().begin(batch);
        this.pool = store.pg().pool();
        this.reader = store.reader();
        this.staging = store.staging();
        this.large = store.large();
    }

    void putSmall(ObjectName name, @Nullable ObjectMeta old, ObjectMeta meta, Payload data) throws DamageException {
        if (data.length() != meta.size() || data.crc32c() != meta.crc()) {
            throw new DamageException(name, "the data that arrived does not match its checksum");
        }
        replaceManifest(name, old, Manifest.EMPTY);
        batch.put(Layout.META, Layout.metaKey(pool, name), meta.encode());
        chunks.appendSmall(name, data);
    }

    /** Lays a write's chunks, those that it carries and those that were staged for it, over the object. */
    void editLarge(ObjectName name, @Nullable ObjectMeta old, ObjectChange.Large write) throws DamageException {
        if (write.prior() != null && (old == null || !old.version().equals(write.prior()))) {
            throw new DamageException(name, "a write builds on version " + write.prior() + ", which is not here");
        }
        requireIntact(name, write.chunks());
        ObjectMeta base = write.prior() == null ? null : old;
        Manifest manifest = large.edit(name, base, write.meta().grid(), write.chunks(), write.staged());
        putLarge(name, old, write.meta(), manifest, write.chunks());
    }

    /** Takes another OSD's manifest. Each of its chunks must be staged here, or in the old object (rule 9). */
    void installLarge(ObjectName name, @Nullable ObjectMeta old, ObjectMeta meta, Manifest manifest)
            throws DamageException {
        if (!large.lacking(name, manifest).isEmpty()) {
            throw new DamageException(name, "some of its chunks have not arrived");
        }
        putLarge(name, old, meta, manifest, List.of());
    }

    void remove(ObjectName name, ObjectMeta old) {
        if (old.isSmall()) {
            chunks.releaseSmall(name);
        }
        replaceManifest(name, old, Manifest.EMPTY);
        batch.delete(Layout.META, Layout.metaKey(pool, name));
    }

    void stage(ObjectName name, List<Chunk> given) throws DamageException {
        requireIntact(name, given);
        staging.add(batch, chunks, name, given);
    }

    /** Drops the chunks that an upload has staged. */
    void unstage(ObjectName name, Version upload) {
        staging.remove(batch, chunks, name, runs -> runs.get(0).stamp().equals(upload), Manifest.EMPTY);
    }

    /** Stores good chunks. One that the object or its staged runs list replaces the stored one, and any other is staged. */
    void repair(ObjectName name, List<Chunk> good) throws DamageException {
        requireIntact(name, good);
        List<Chunk> unlisted = large.lacking(name, good);
        staging.add(batch, chunks, name, unlisted);
        good.stream().filter(chunk -> !unlisted.contains(chunk)).forEach(chunk -> chunks.append(name, chunk));
    }

    /** How many chunks of large objects the batch drops. Holes count too, since their manifest entries are work as well. */
    long droppedChunks() {
        return chunks.released() + droppedHoles;
    }

    /** Writes the batch, with whatever else was added to it. */
    void commit() {
        chunks.commit();
    }

    private void putLarge(
            ObjectName name, @Nullable ObjectMeta old, ObjectMeta meta, Manifest manifest, List<Chunk> given)
            throws DamageException {
        if (!manifest.describes(meta)) {
            throw new DamageException(name, "its chunks' checksums do not add up to the one that arrived");
        }
        if (old != null && old.isSmall()) {
            chunks.releaseSmall(name);
        }
        replaceManifest(name, old, manifest);
        staging.remove(
                batch,
                chunks,
                name,
                runs -> runs.stream()
                        .anyMatch(run -> run.within(manifest).findAny().isPresent()),
                manifest);
        for (Chunk chunk : given) {
            chunks.append(name, chunk);
        }
        batch.put(Layout.META, Layout.metaKey(pool, name), meta.encode());
    }

    private void replaceManifest(ObjectName name, @Nullable ObjectMeta old, Manifest fresh) {
        Manifest stale = reader.storedManifest(name, old);
        for (int i = 0; i < stale.count(); i++) {
            if (!stale.isHole(i) && (i >= fresh.count() || !fresh.stamp(i).equals(stale.stamp(i)))) {
                chunks.release(name, stale.stamp(i), i);
            } else if (i >= fresh.count()) {
                droppedHoles++;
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

    private static void requireIntact(ObjectName name, List<Chunk> given) throws DamageException {
        for (Chunk chunk : given) {
            if (!chunk.intact()) {
                throw new DamageException(name, "chunk " + chunk.index() + " arrived with a wrong checksum");
            }
        }
    }
}
