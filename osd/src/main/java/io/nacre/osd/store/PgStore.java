package io.nacre.osd.store;

import io.nacre.merkle.MerkleTree;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.KeyValueStore;
import java.util.ArrayList;
import java.util.List;

/** One OSD's copy of one PG. */
public final class PgStore {
    private static final int QUICK_LEAF = 64;

    private final KeyValueStore kv;
    private final ChunkEraser eraser;
    private final ChunkStore chunks;
    private final ObjectReader reader;
    private final Staging staging;
    private final LargeObjects large;
    private final List<TreeScan> scans = new ArrayList<>();
    private PgRecord record;
    private PgTree tree;
    private long commits;

    PgStore(KeyValueStore kv, ChunkEraser eraser, PgRecord record, PgTree tree) {
        this.kv = kv;
        this.eraser = eraser;
        this.record = record;
        this.tree = tree;
        this.chunks = new ChunkStore(kv, record.pg().pool());
        this.reader = new ObjectReader(kv, record.pg().pool(), chunks);
        this.staging = new Staging(kv, record.pg().pool());
        this.large = new LargeObjects(reader, staging);
    }

    public PgId pg() {
        return record.pg();
    }

    public String poolName() {
        return record.pool();
    }

    public long objects() {
        return Math.max(0, record.totals().objects());
    }

    public long bytes() {
        return Math.max(0, record.totals().bytes());
    }

    /** False after a split or after a leaf was reset, until the objects have been counted again. */
    public boolean totalsAreExact() {
        return record.totals().exact();
    }

    public ScrubStamp stamp() {
        return record.stamp();
    }

    /**
     * Whether the leaf that covers this hash differs from the XOR of its objects. A leaf of more than
     * {@value #QUICK_LEAF} objects is not checked.
     */
    public boolean isDrifted(long hash) {
        HashRange leaf = tree.rangeOf(tree.leafOf(hash));
        List<ListedObject> objects = new ArrayList<>();
        try (MetaCursor cursor = list(leaf)) {
            return cursor.list(leaf, QUICK_LEAF, objects) == leaf.last()
                    && !tree.check(leaf, objects).isEmpty();
        }
    }

    /**
     * Whether an average leaf is small enough for {@link #isDrifted}. If it is not, checking each removal of a mass
     * deletion would scan many tombstones and prove nothing.
     */
    boolean hasQuickLeaves() {
        return objects() <= (long) QUICK_LEAF << tree.height();
    }

    /** Whether the copy is in mid-recovery, so that its log says nothing about its objects. */
    public boolean recovering() {
        return record.recovering();
    }

    public Version last() {
        return record.last();
    }

    /** The latest write that this copy knows to have been acknowledged (rule 13). */
    public Version acknowledged() {
        return record.acknowledged();
    }

    public WriteHistory history() {
        return WriteHistory.read(kv, pg(), last());
    }

    /** Counts the commits since the copy was opened. No object changes without one. */
    public long commits() {
        return commits;
    }

    public PgTree tree() {
        return tree;
    }

    /** The log as it stands until the next commit. */
    public PgLog log() {
        return new PgLog(kv, record);
    }

    public void setExtentThreshold(int bytes) {
        chunks.setExtentThreshold(bytes);
    }

    /** {@code wake} runs whenever a {@link ChunkFetch} of this copy is done. */
    public void onFetched(Runnable wake) {
        chunks.onFetched(wake);
    }

    public ObjectReader reader() {
        return reader;
    }

    public ReadHolds holds() {
        return eraser.holds();
    }

    public LargeObjects large() {
        return large;
    }

    public MetaCursor list(HashRange bounds) {
        return new MetaCursor(kv, pg().pool(), bounds);
    }

    public TreeScan scan(HashRange range, int height) {
        TreeScan scan = new TreeScan(this, range, height);
        scans.add(scan);
        return scan;
    }

    public Transaction begin() {
        return new Transaction(this, record);
    }

    /** Runs the callback once everything committed so far is durable. */
    public void sync(Runnable onDurable) {
        chunks.sync(onDurable);
    }

    public boolean congested() {
        return kv.congested();
    }

    /** Drops every staged chunk. Call it only after peering, when no commit in flight can still need them (rule 9). */
    public void sweepStaging() {
        Batch batch = new Batch();
        var writer = new ObjectWriter(this, batch);
        writer.unstageAll(HashRange.of(pg()));
        if (!batch.changes().isEmpty()) {
            writer.commit();
        }
    }

    /** Deletes the copy in one batch, and leaves its chunks to the {@link ChunkEraser}. */
    public void destroy() {
        PgId pg = pg();
        Batch batch = new Batch().delete(Layout.STATE, Layout.pgKey(pg)).delete(Layout.STATE, Layout.historyKey(pg));
        var writer = new ObjectWriter(this, batch);
        writer.dropAll(HashRange.of(pg));
        for (Column column : List.of(Layout.META, Layout.MANIFEST, Layout.STAGED, Layout.LOG)) {
            batch.deleteRange(column, Layout.before(pg.pool(), pg.firstHash()), Layout.after(pg.pool(), pg.lastHash()));
        }
        for (int height = 0; height <= MerkleTree.MAX_HEIGHT; height++) {
            PgTree.erase(batch, pg, height);
        }
        writer.commit();
        // Without a sync, a crash of an otherwise idle OSD would bring the copy back.
        sync(() -> {});
    }

    PgRecord record() {
        return record;
    }

    ChunkEraser eraser() {
        return eraser;
    }

    ChunkStore chunks() {
        return chunks;
    }

    Staging staging() {
        return staging;
    }

    /** Takes the state that a transaction has just written. */
    void onCommitted(PgRecord next, PgTree nextTree) {
        commits++;
        record = next;
        tree = nextTree;
    }

    void tellScans(Transaction.Delta delta) {
        for (TreeScan scan : scans) {
            scan.onChange(delta);
        }
    }

    void forget(TreeScan scan) {
        scans.remove(scan);
    }
}
