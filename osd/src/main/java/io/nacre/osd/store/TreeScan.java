package io.nacre.osd.store;

import io.nacre.merkle.MerkleTree;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Recomputes a tree over a range from the objects, a slice at a time, and stays exact while writes go on. */
public final class TreeScan implements AutoCloseable {
    private final PgStore store;
    private final HashRange range;
    private final PgTree computed;
    private final BitSet touched = new BitSet();
    private @Nullable HashRange scanned;
    private long objects;
    private long bytes;

    TreeScan(PgStore store, HashRange range, int height) {
        this.store = store;
        this.range = range;
        this.computed = new PgTree(store.pg(), height);
    }

    /** Reads up to {@code limit} more objects, and returns whether the whole range has been read. */
    public boolean advance(int limit) {
        HashRange rest = scanned == null ? range : range.after(scanned.last());
        if (rest != null) {
            List<ListedObject> slice = new ArrayList<>();
            try (MetaCursor cursor = store.list(rest)) {
                scanned = new HashRange(range.first(), cursor.list(rest, limit, slice));
            }
            for (ListedObject listed : slice) {
                computed.nodes().xorLeaf(computed.leafOf(listed.name().hash()), listed.digest());
                objects++;
                bytes += listed.meta().size();
            }
        }
        return range.equals(scanned);
    }

    /** The XOR of the digests in the range. */
    public long root() {
        return computed.root();
    }

    public long objects() {
        return objects;
    }

    public long bytes() {
        return bytes;
    }

    /**
     * The leaves of the store's tree that do not match their objects. The scanned range must consist of whole leaves.
     */
    public List<PgTree.Drift> drifts() {
        return IntStream.rangeClosed(computed.leafOf(range.first()), computed.leafOf(range.last()))
                .mapToObj(this::drift)
                .filter(drift -> drift.delta() != 0)
                .toList();
    }

    /**
     * By how much one stored leaf differs from its objects. This is 0 for a leaf outside the range, and if the tree was
     * resized since the scan began.
     */
    public PgTree.Drift drift(int leaf) {
        MerkleTree stored = store.tree().nodes();
        boolean known = stored.height() == computed.height()
                && leaf >= computed.leafOf(range.first())
                && leaf <= computed.leafOf(range.last());
        return new PgTree.Drift(
                leaf, known ? stored.leaf(leaf) ^ computed.nodes().leaf(leaf) : 0);
    }

    PgTree tree() {
        return computed;
    }

    /** The leaves that writes have changed since the scan passed them. */
    BitSet touched() {
        return touched;
    }

    void onChange(Transaction.Delta delta) {
        if (scanned != null && scanned.contains(delta.hash())) {
            int leaf = computed.leafOf(delta.hash());
            computed.nodes().xorLeaf(leaf, delta.xor());
            touched.set(leaf);
            objects += delta.objects();
            bytes += delta.bytes();
        }
    }

    @Override
    public void close() {
        store.forget(this);
    }
}
