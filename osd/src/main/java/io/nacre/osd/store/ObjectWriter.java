package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.wire.Payload;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Adds objects to a batch: their records, their manifests and their staged runs. It appends and drops chunks as those
 * come to refer to them and cease to. A method that throws has added nothing. The tree and the totals are the
 * {@link Transaction}'s job.
 */
final class ObjectWriter {
    private static final BitSet NO_PAGES = new BitSet(0);

    private final Batch batch;
    private final ChunkStore.Changes chunks;
    private final DroppedChunks dropped;
    private final ReadHolds holds;
    private final int pool;
    private final ObjectReader reader;
    private final Staging staging;
    private final LargeObjects large;
    private long listedChunks;

    ObjectWriter(PgStore store, Batch batch) {
        this.batch = batch;
        this.chunks = store.chunks().begin(batch);
        this.pool = store.pg().pool();
        this.dropped = new DroppedChunks(store.eraser(), chunks, pool);
        this.holds = store.holds();
        this.reader = store.reader();
        this.staging = store.staging();
        this.large = store.large();
    }

    void putSmall(ObjectName name, @Nullable ObjectMeta old, ObjectMeta meta, Payload data) throws DamageException {
        if (data.length() != meta.size() || data.crc32c() != meta.crc()) {
            throw new DamageException(name, "the data that arrived does not match its checksum");
        }
        replaceManifest(name, reader.pagesIfLarge(name, old), null);
        batch.put(Layout.META, Layout.metaKey(pool, name), meta.encode());
        chunks.appendSmall(name, data);
    }

    /** Lays a write's chunks, those that it carries and those that were staged for it, over the object. */
    void editLarge(ObjectName name, @Nullable ObjectMeta old, ObjectChange.Large write) throws DamageException {
        if (write.prior() != null && (old == null || !old.version().equals(write.prior()))) {
            throw new DamageException(name, "a write builds on version " + write.prior() + ", which is not here");
        }
        requireIntact(name, write.chunks());
        StoredManifest stale = reader.pagesIfLarge(name, old);
        ObjectChange.StagedRun staged = write.staged();
        List<Staging.Run> runs = staged == null ? List.of() : staging.runs(name, staged.stamp());
        Manifest written = LargeObjects.written(name, write.chunks(), staged, runs);
        var edit = new ManifestEdit(
                name, write.prior() == null ? null : stale, write.meta().grid(), written);
        putLarge(name, old, stale, write.meta(), edit);
        staging.removal(batch).take(runs).endStretch();
        drop(runs, (stamp, index) -> written.stamp(index).equals(stamp));
        for (Chunk chunk : write.chunks()) {
            chunks.append(name, chunk);
        }
    }

    /** Takes another OSD's manifest. Each of its chunks must be staged here, or in the old object (rule 9). */
    void installLarge(ObjectName name, @Nullable ObjectMeta old, ObjectMeta meta, Manifest manifest)
            throws DamageException {
        StoredManifest stale = reader.pagesIfLarge(name, old);
        if (!large.lacking(name, stale, manifest).isEmpty()) {
            throw new DamageException(name, "some of its chunks have not arrived");
        }
        putLarge(name, old, stale, meta, new ManifestEdit(name, null, meta.grid(), manifest));
        Staging.Removal removal = staging.removal(batch);
        staging.byStamp(name, runs -> {
            if (runs.stream().anyMatch(run -> run.overlaps(manifest))) {
                removal.take(runs);
                drop(runs, (stamp, index) -> manifest.stamp(index).equals(stamp));
            } else {
                removal.endStretch();
            }
        });
        removal.endStretch();
    }

    void remove(ObjectName name, ObjectMeta old) {
        replaceManifest(name, reader.pagesIfLarge(name, old), null);
        if (old.isSmall()) {
            dropped.dropSmall(name);
        }
        batch.delete(Layout.META, Layout.metaKey(pool, name));
    }

    /** Drops the chunks of a range of objects, whose records and staged runs the caller deletes. */
    void dropAll(HashRange range) {
        holds.releaseAll(pool, range);
        dropped.dropUnlisted(range);
    }

    void stage(ObjectName name, List<Chunk> given) throws DamageException {
        requireIntact(name, given);
        staging.add(batch, chunks, name, given);
    }

    /** Drops the chunks that an upload has staged. */
    void unstage(ObjectName name, Version upload) {
        List<Staging.Run> runs = staging.runs(name, upload);
        staging.removal(batch).take(runs).endStretch();
        drop(runs, new ChunkReferences(reader, staging, name)::isInObject);
    }

    /** Drops every staged chunk in the range. */
    void unstageAll(HashRange range) {
        Staging.Removal removal = staging.removal(batch);
        staging.byStamp(range, runs -> {
            removal.take(runs);
            drop(runs, new ChunkReferences(reader, staging, runs.get(0).name())::isInObject);
        });
        removal.endStretch();
    }

    /** Stores good chunks. One that the object or its staged runs list replaces the stored one, and any other is staged. */
    void repair(ObjectName name, List<Chunk> good) throws DamageException {
        requireIntact(name, good);
        BitSet lacking = large.lacking(name, good);
        List<Chunk> unlisted = new ArrayList<>();
        for (Chunk chunk : good) {
            if (lacking.get(chunk.index())) {
                unlisted.add(chunk);
            } else {
                chunks.append(name, chunk);
            }
        }
        staging.add(batch, chunks, name, unlisted);
    }

    /** How many chunks of large objects the batch drops. */
    long droppedChunks() {
        return dropped.count();
    }

    /** At most how many chunks the manifests list that the batch changes. */
    long listedChunks() {
        return listedChunks;
    }

    /** Writes the batch, with whatever else was added to it. */
    void commit() {
        dropped.addNotes(batch);
        chunks.commit();
    }

    private void putLarge(
            ObjectName name,
            @Nullable ObjectMeta old,
            @Nullable StoredManifest stale,
            ObjectMeta meta,
            ManifestEdit edit)
            throws DamageException {
        if (edit.table().compose() != meta.crc()) {
            throw new DamageException(name, "its chunks' checksums do not add up to the one that arrived");
        }
        replaceManifest(name, stale, edit);
        listedChunks += Math.min(meta.grid().count(), edit.table().stored().cardinality() * PageTable.PAGE_CHUNKS);
        if (old != null && old.isSmall()) {
            dropped.dropSmall(name);
        }
        if (PageTable.pages(meta.grid()) > 1) {
            batch.put(
                    Layout.MANIFEST,
                    Layout.pageTableKey(pool, name),
                    edit.table().encode());
        }
        batch.put(Layout.META, Layout.metaKey(pool, name), meta.encode());
    }

    /** Every change of an object passes through here. It deletes the page table, which the caller may write anew. */
    private void replaceManifest(ObjectName name, @Nullable StoredManifest stale, @Nullable ManifestEdit edit) {
        BitSet stored = stale == null ? NO_PAGES : stale.pages();
        BitSet touched = edit == null ? stored : edit.touched(stored);
        if (holds.covers(pool, name)) {
            holds.beforeChange(pool, name, touched);
        }
        boolean damaged = false;
        for (int number = touched.nextSetBit(0); number >= 0; number = touched.nextSetBit(number + 1)) {
            Manifest was = stale == null ? Manifest.EMPTY : stale.intactPage(number);
            Manifest page = edit == null ? null : edit.page(number);
            if (was == null) {
                damaged = true;
            } else {
                drop(name, was, page == null ? Manifest.EMPTY : page);
            }
            if (page != null) {
                batch.put(Layout.MANIFEST, Layout.pageKey(pool, name, number), page.encode());
            } else if (stored.get(number)) {
                batch.delete(Layout.MANIFEST, Layout.pageKey(pool, name, number));
            }
        }
        if (stale != null && PageTable.pages(stale.meta().grid()) > 1) {
            batch.delete(Layout.MANIFEST, Layout.pageTableKey(pool, name));
        }
        if (damaged) {
            dropAll(new HashRange(name.hash(), name.hash()));
        }
    }

    private void drop(ObjectName name, Manifest was, Manifest kept) {
        for (int index = was.next(0); index != Manifest.END; index = was.next(index + 1)) {
            Version stamp = was.stamp(index);
            if (!kept.stamp(index).equals(stamp)) {
                dropped.drop(name, stamp, index);
            }
        }
    }

    private interface Kept {
        boolean includes(Version stamp, int index);
    }

    private void drop(List<Staging.Run> runs, Kept kept) {
        for (Staging.Run run : runs) {
            for (int index = run.first(); index < run.end(); index++) {
                if (!kept.includes(run.stamp(), index)) {
                    dropped.drop(run.name(), run.stamp(), index);
                }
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
