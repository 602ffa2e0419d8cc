package io.nacre.osd.store;

import io.nacre.merkle.MerkleTree;
import io.nacre.protocol.map.PgId;
import io.nacre.storage.Batch;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A PG's Merkle tree, addressed by object hash, and the keys under which its leaves are stored. */
public final class PgTree {
    /** A leaf whose stored value is not the XOR of its objects' digests, and by how much. */
    public record Drift(int leaf, long delta) {}

    private final PgId pg;
    private final MerkleTree tree;

    PgTree(PgId pg, int height) {
        this(pg, new MerkleTree(height));
    }

    PgTree(PgId pg, MerkleTree tree) {
        this.pg = pg;
        this.tree = tree;
    }

    static PgTree load(KeyValueStore kv, PgId pg, int height) {
        return new PgTree(pg, MerkleTree.ofLeaves(height, leaves -> {
            try (Cursor cursor = kv.scan(Layout.TREE, firstKey(pg, height), endKey(pg, height))) {
                for (; cursor.valid(); cursor.next()) {
                    long hash = ByteBuffer.wrap(cursor.key()).getLong(Integer.BYTES + 1);
                    leaves.set(
                            pg.nodeOf(height, hash),
                            ByteBuffer.wrap(cursor.value()).getLong());
                }
            }
        }));
    }

    /** For comparison only: every change goes through a {@link Transaction}. */
    public MerkleTree nodes() {
        return tree;
    }

    public int height() {
        return tree.height();
    }

    public long root() {
        return tree.root();
    }

    public int leafOf(long hash) {
        return pg.nodeOf(height(), hash);
    }

    public HashRange rangeOf(int leaf) {
        return HashRange.ofNodes(pg, height(), leaf, leaf);
    }

    /** Checks each leaf that lies wholly within the range against the range's complete listing. */
    public List<Drift> check(HashRange range, List<ListedObject> listing) {
        List<Drift> drifts = new ArrayList<>();
        int first = leafOf(range.first());
        int last = leafOf(range.last());
        int from = rangeOf(first).first() == range.first() ? first : first + 1;
        int to = rangeOf(last).last() == range.last() ? last : last - 1;
        int next = 0;
        for (int leaf = first; leaf <= to; leaf++) {
            long delta = tree.leaf(leaf);
            while (next < listing.size() && leafOf(listing.get(next).name().hash()) == leaf) {
                delta ^= listing.get(next++).digest();
            }
            if (delta != 0 && leaf >= from) {
                drifts.add(new Drift(leaf, delta));
            }
        }
        return drifts;
    }

    /** An absent key stands for a leaf of zero. */
    void save(Batch batch, int leaf) {
        byte[] key =
                Layout.leafKey(pg.pool(), pg.bits() + height(), rangeOf(leaf).first());
        long value = tree.leaf(leaf);
        if (value == 0) {
            batch.delete(Layout.TREE, key);
        } else {
            batch.put(
                    Layout.TREE,
                    key,
                    ByteBuffer.allocate(Long.BYTES).putLong(value).array());
        }
    }

    static void erase(Batch batch, PgId pg, int height) {
        batch.deleteRange(Layout.TREE, firstKey(pg, height), endKey(pg, height));
    }

    private static byte[] firstKey(PgId pg, int height) {
        return Layout.leafKey(pg.pool(), pg.bits() + height, pg.firstHash());
    }

    private static byte[] endKey(PgId pg, int height) {
        return Layout.leafKey(pg.pool(), pg.bits() + height, pg.lastHash());
    }
}
