package io.nacre.osd.store;

import io.nacre.merkle.MerkleTree;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.KeyValueStore;
import java.util.List;

/** Joins copies into the PG that covers them, in one batch. No object's key changes, and the trees lie side by side. */
final class Merge {
    private Merge() {}

    /**
     * An acting member's two halves are level with every other member's, so all arrive at the same last version. Any
     * other OSD gets a copy that is marked as recovering, with an empty log.
     */
    static PgStore apply(KeyValueStore kv, List<PgStore> pieces, PgId pg, boolean member, int epoch, int idsKept) {
        boolean whole = member
                && pieces.size() == 2
                && pieces.stream().allMatch(piece -> piece.pg().bits() == pg.bits() + 1 && !piece.recovering());
        Batch batch = new Batch();
        long objects = 0;
        long bytes = 0;
        long highest = 0;
        for (PgStore piece : pieces) {
            batch.delete(Layout.STATE, Layout.pgKey(piece.pg())).delete(Layout.STATE, Layout.historyKey(piece.pg()));
            PgLog.erase(batch, piece.pg());
            objects += piece.objects();
            bytes += piece.bytes();
            highest = Math.max(highest, piece.last().counter());
        }
        Version tail = whole ? new Version(epoch, highest) : Version.ZERO;
        Version last = whole ? new Version(epoch, highest + idsKept) : Version.ZERO;
        if (whole) {
            renumber(batch, pieces, pg, tail, idsKept);
        }
        PgTree tree = join(batch, pieces, pg);
        PgRecord.Totals totals =
                new PgRecord.Totals(objects, bytes, pieces.stream().allMatch(PgStore::totalsAreExact));
        ScrubStamp stamp =
                pieces.stream().map(PgStore::stamp).reduce(ScrubStamp::merge).orElseThrow();
        PgRecord record = new PgRecord(
                pg, pieces.get(0).poolName(), tree.height(), !whole, tail, last, Version.ZERO, totals, stamp);
        kv.write(batch.put(Layout.STATE, Layout.pgKey(pg), record.encode()));
        return new PgStore(kv, record, tree);
    }

    /** The halves' counters overlap, so their latest request ids move to places above both. */
    private static void renumber(Batch batch, List<PgStore> pieces, PgId pg, Version tail, int idsKept) {
        int each = idsKept / pieces.size();
        long counter = tail.counter();
        for (PgStore piece : pieces) {
            // A split or merge leaves gaps in a log, so the latest entries are counted, not their counters.
            List<byte[]> known = piece.log().after(Math.max(0, piece.last().counter() - idsKept), idsKept);
            for (byte[] encoded : known.subList(Math.max(0, known.size() - each), known.size())) {
                LogEntry old = LogEntry.decode(encoded);
                LogEntry moved =
                        new LogEntry(new Version(tail.interval(), ++counter), old.request(), old.result(), old.name());
                batch.put(Layout.LOG, Layout.logKey(pg, counter), moved.encode());
            }
        }
    }

    /** A piece whose leaves are finer than another's is folded to match. */
    private static PgTree join(Batch batch, List<PgStore> pieces, PgId pg) {
        // An OSD that missed many merges may hold a small part of the range, and no memory for all of it that finely.
        long leaves = pieces.stream()
                .mapToLong(piece -> piece.tree().nodes().leafCount())
                .sum();
        int affordable = Math.min(MerkleTree.MAX_HEIGHT, Long.SIZE - Long.numberOfLeadingZeros(leaves - 1));
        int depth = Math.min(
                pg.bits() + affordable,
                pieces.stream().mapToInt(Merge::depth).min().orElseThrow());
        PgTree tree = new PgTree(pg, depth - pg.bits());
        for (PgStore piece : pieces) {
            int level = Math.max(0, depth - piece.pg().bits());
            int first = tree.leafOf(piece.pg().firstHash());
            boolean folded = depth(piece) != depth;
            if (folded) {
                PgTree.erase(batch, piece.pg(), piece.tree().height());
            }
            for (int node = 0; node < 1 << level; node++) {
                tree.nodes().xorLeaf(first + node, piece.tree().nodes().node(level, node));
                if (folded) {
                    tree.save(batch, first + node);
                }
            }
        }
        return tree;
    }

    private static int depth(PgStore piece) {
        return piece.pg().bits() + piece.tree().height();
    }
}
