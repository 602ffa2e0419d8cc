package io.nacre.osd.store;

import io.nacre.merkle.Digests;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.wire.Payload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Changes to one copy of a PG that commit in one batch: the records of objects, their leaves, log entries and the PG's
 * record. So a crash never leaves the objects, the tree and the log in disagreement (rule 3). Reads do not see an open
 * transaction, so it may change each object only once. A transaction that is never committed leaves no trace.
 *
 * <p>Each {@code old} argument must have been read from this store, since a stale copy may hold another version of
 * the object than the primary does.
 */
public final class Transaction {
    /** What one object's change does to its leaf and to the totals. */
    record Delta(long hash, long xor, int objects, long bytes) {}

    private static final int HEAVY_CHUNKS = 16_384;

    private final PgStore store;
    private final PgRecord before;
    private final Batch batch = new Batch();
    private final ObjectWriter writer;
    private final List<Delta> deltas = new ArrayList<>();
    private final List<PgTree.Drift> drifts = new ArrayList<>(0);
    private PgTree tree;
    private boolean recovering;
    private Version tail;
    private Version last;
    private Version acknowledged;

    /** Null unless an interval begins in this transaction, or the history is replaced. */
    private @Nullable WriteHistory history;

    private long objects;
    private long bytes;
    private boolean exactTotals;
    private ScrubStamp stamp;

    Transaction(PgStore store, PgRecord record) {
        this.store = store;
        this.before = record;
        this.writer = new ObjectWriter(store, batch);
        this.tree = store.tree();
        this.recovering = record.recovering();
        this.tail = record.tail();
        this.last = record.last();
        this.acknowledged = record.acknowledged();
        this.objects = record.totals().objects();
        this.bytes = record.totals().bytes();
        this.exactTotals = record.totals().exact();
        this.stamp = record.stamp();
    }

    /** Applies a write, or throws and adds nothing if its data is bad or this store lacks what it builds on. */
    public void apply(ObjectName name, @Nullable ObjectMeta old, ObjectChange change) throws DamageException {
        if (change instanceof ObjectChange.Small small) {
            writer.putSmall(name, old, small.meta(), small.data());
            account(name, old, small.meta());
        } else if (change instanceof ObjectChange.Large large) {
            writer.editLarge(name, old, large);
            account(name, old, large.meta());
        } else if (change instanceof ObjectChange.Remove) {
            removeCheckingLeaf(name, old);
        } else if (change instanceof ObjectChange.Stage stage) {
            writer.stage(name, stage.chunks());
        } else if (change instanceof ObjectChange.Unstage unstage) {
            writer.unstage(name, unstage.upload());
        }
    }

    /** Makes the object equal to another OSD's, or throws and adds nothing if chunks are lacking or bad. */
    public void install(ObjectName name, @Nullable ObjectMeta old, ObjectState state) throws DamageException {
        byte[] encoded = state.meta();
        if (encoded == null) {
            removeCheckingLeaf(name, old);
            return;
        }
        ObjectMeta meta = ObjectMeta.decode(encoded);
        if (meta.isSmall()) {
            writer.putSmall(name, old, meta, Payload.of(state.body()));
        } else {
            writer.installLarge(name, old, meta, Manifest.decode(state.body()));
        }
        account(name, old, meta);
    }

    /**
     * Removes an object without checking its leaf. A recovery target may, since it checks its leaves as it lists them.
     */
    public void remove(ObjectName name, ObjectMeta old) {
        writer.remove(name, old);
        account(name, old, null);
    }

    /** At most what the manifests that it leaves take in a message, and what it drops of earlier ones. */
    public long manifestBytes() {
        return (writer.listedChunks() + writer.droppedChunks()) * Manifest.ENTRY_BYTES;
    }

    /** Makes the copy stale, and has recovery replace an object that lacks chunks. Its other chunks stay until then (rule 18). */
    public void distrust(ObjectName name, ObjectMeta old) {
        ObjectMeta marked = old.distrusted();
        batch.put(Layout.META, Layout.metaKey(before.pg().pool(), name), marked.encode());
        account(name, old, marked);
        recovering = true;
    }

    /** Whether it erases so many chunks that further removals should wait for another turn. */
    public boolean isHeavy() {
        return writer.droppedChunks() >= HEAVY_CHUNKS;
    }

    /** Resets leaves to what their objects add up to. */
    public void mend(List<PgTree.Drift> found) {
        drifts.addAll(found);
        exactTotals &= found.isEmpty();
    }

    /** Takes the totals of a finished scan of the whole PG. */
    public void recount(TreeScan scan) {
        objects = scan.objects();
        bytes = scan.bytes();
        exactTotals = true;
    }

    public void stamp(ScrubStamp latest) {
        stamp = latest;
    }

    /**
     * Stores good chunks. Each replaces the damaged one that is stored under its name, or is staged if there is none.
     */
    public void heal(ObjectName name, List<Chunk> chunks) throws DamageException {
        writer.repair(name, chunks);
    }

    /** Appends an encoded entry to the log. */
    public void log(byte[] entry) {
        Version version = LogEntry.versionOf(entry);
        if (version.counter() <= last.counter()) {
            throw new IllegalStateException(
                    "rule 1 is broken: in PG %s, log entry %s cannot follow %s".formatted(before.pg(), version, last));
        }
        batch.put(Layout.LOG, Layout.logKey(before.pg(), version.counter()), entry);
        moveTo(version);
    }

    /**
     * Appends entries, and then moves the log's end to {@code through}. That may lie beyond the last entry, since a
     * split or a merge leaves gaps in a log.
     */
    public void log(List<byte[]> entries, Version through) {
        entries.forEach(this::log);
        if (through.counter() < last.counter()) {
            throw new IllegalStateException("rule 1 is broken: the log of PG %s cannot go back from %s to %s"
                    .formatted(before.pg(), last, through));
        }
        moveTo(through);
    }

    /** Records that the write, and every write before it, was acknowledged (rule 13). */
    public void acknowledge(Version write) {
        if (write.compareTo(acknowledged) > 0) {
            acknowledged = write;
        }
    }

    /**
     * Takes the history of a primary whose log this copy has caught up with (rule 13). The log entries alone are not
     * enough to rebuild it, since after a split some of the writes are in other PGs' logs.
     */
    public void adopt(WriteHistory ofPrimary) {
        history = ofPrimary;
    }

    /** Empties the log, which goes on after the given version. */
    public void resetLog(Version start) {
        PgLog.erase(batch, before.pg());
        tail = start;
        last = start;
        history = WriteHistory.startingAt(start);
    }

    /** Keeps at least the last {@code keep} entries, and at most an eighth more, so that trims are rare. */
    public void trimLog(int keep) {
        long upTo = last.counter() - keep;
        LogEntry newTail = upTo - tail.counter() > keep / 8 ? store.log().entry(upTo) : null;
        if (newTail != null) {
            batch.deleteRange(
                    Layout.LOG, Layout.logKey(before.pg(), tail.counter()), Layout.logKey(before.pg(), upTo + 1));
            tail = newTail.version();
        }
    }

    public void markRecovering(boolean mark) {
        recovering = mark;
    }

    /** Gives an empty copy a tree of another height. */
    public void restartTree(int height) {
        PgTree.erase(batch, before.pg(), height);
        if (height != tree.height()) {
            replaceTree(new PgTree(before.pg(), height));
        }
    }

    public void commit() {
        saveLeaves();
        if (history != null) {
            history.write(batch, before.pg());
        }
        PgRecord next = new PgRecord(
                before.pg(),
                before.pool(),
                tree.height(),
                recovering,
                tail,
                last,
                acknowledged,
                new PgRecord.Totals(objects, bytes, exactTotals),
                stamp);
        batch.put(Layout.STATE, Layout.pgKey(before.pg()), next.encode());
        writer.commit();
        store.onCommitted(next, tree);
    }

    Batch batch() {
        return batch;
    }

    /** Changes made with this bypass the tree and the totals. */
    ObjectWriter writer() {
        return writer;
    }

    void replaceTree(PgTree fresh) {
        PgTree.erase(batch, before.pg(), tree.height());
        tree = fresh;
    }

    /**
     * Removes an object, if it exists, and makes sure that damage to its leaf stays visible. If the disk once dropped
     * an object, the leaf still counts that version, even if the object was written again since. After the removal such
     * a leaf could equal that of a stale copy that holds the dropped version, and backfill would skip it. So a leaf
     * that does not match its objects is changed to a value that no other copy has.
     */
    private void removeCheckingLeaf(ObjectName name, @Nullable ObjectMeta old) {
        int leaf = tree.leafOf(name.hash());
        boolean countsMore = tree.nodes().leaf(leaf) != ObjectMeta.digest(name, old);
        if (countsMore && (old == null || store.hasQuickLeaves()) && store.isDrifted(name.hash())) {
            drifts.add(new PgTree.Drift(leaf, Digests.object(name.bytes(), 0, last.counter(), 0, 0)));
        }
        if (old != null) {
            remove(name, old);
        }
    }

    /** Applies the changes to the tree in memory, and adds each changed leaf to the batch once. */
    private void saveLeaves() {
        int[] leaves = new int[deltas.size() + drifts.size()];
        int count = 0;
        for (Delta delta : deltas) {
            leaves[count] = tree.leafOf(delta.hash());
            tree.nodes().xorLeaf(leaves[count++], delta.xor());
            store.tellScans(delta);
        }
        for (PgTree.Drift drift : drifts) {
            leaves[count++] = drift.leaf();
            tree.nodes().xorLeaf(drift.leaf(), drift.delta());
        }
        Arrays.sort(leaves);
        for (int i = 0; i < count; i++) {
            if (i == 0 || leaves[i] != leaves[i - 1]) {
                tree.save(batch, leaves[i]);
            }
        }
    }

    private void moveTo(Version version) {
        if (version.interval() != last.interval()) {
            history = (history == null ? store.history() : history).then(last, version);
        }
        last = version;
    }

    private void account(ObjectName name, @Nullable ObjectMeta old, @Nullable ObjectMeta fresh) {
        Delta delta = new Delta(
                name.hash(),
                ObjectMeta.digest(name, old) ^ ObjectMeta.digest(name, fresh),
                (fresh == null ? 0 : 1) - (old == null ? 0 : 1),
                (fresh == null ? 0 : fresh.size()) - (old == null ? 0 : old.size()));
        deltas.add(delta);
        objects += delta.objects();
        bytes += delta.bytes();
    }
}
