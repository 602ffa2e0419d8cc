package io.nacre.osd.store;

import io.nacre.merkle.LeafRange;
import io.nacre.merkle.MerkleTree;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Recomputes a tree over a range from the objects, a slice at a time, and stays exact while writes go on. */
public final class TreeScan implements AutoCloseable {
    private final PgStore store;
    private final HashRange range;
    private final PgTree computed;
    private final BitSet touched = new BitSet();
    private @Nullable HashRange scanned;

    TreeScan(PgStore store, HashRange range, int height) {
        this.store = store;
        this.range = range;
        this.computed = new PgTree(store.pg(), height);
    }

    /** Reads up to {@code limit} more objects, and returns whether the whole range has been read. */
    public boolean advance(int limit) {
        if (!range.equals(scanned)) {
            HashRange rest = scanned == null ? range : new HashRange(scanned.last() + 1, range.last());
            List<Listed> slice = new ArrayList<>();
            try (MetaCursor cursor = store.list(rest)) {
                scanned = new HashRange(range.first(), cursor.list(rest, limit, slice));
            }
            for (Listed listed : slice) {
                computed.nodes().xorLeaf(computed.leafOf(listed.name().hash()), listed.digest());
            }
        }
        return range.equals(scanned);
    }

    /** The XOR of the digests in the range. */
    public long root() {
        return computed.root();
    }

    /** Where the store's tree differs, after a scan of the whole PG at that tree's height. */
    public List<PgTree.Drift> drifts() {
        List<PgTree.Drift> drifts = new ArrayList<>();
        MerkleTree stored = store.tree().nodes();
        for (LeafRange run : stored.diff(computed.nodes())) {
            for (int leaf = run.first(); leaf <= run.last(); leaf++) {
                drifts.add(new PgTree.Drift(
                        leaf, stored.leaf(leaf) ^ computed.nodes().leaf(leaf)));
            }
        }
        return drifts;
    }

    PgTree tree() {
        return computed;
    }

    /** The leaves that writes have changed since the scan passed them. */
    BitSet touched() {
        return touched;
    }

    void onChange(long hash, long delta) {
        if (scanned != null && scanned.contains(hash)) {
            computed.nodes().xorLeaf(computed.leafOf(hash), delta);
            touched.set(computed.leafOf(hash));
        }
    }

    @Override
    public void close() {
        store.forget(this);
    }
}
