package io.nacre.osd.store;

import io.nacre.merkle.MerkleTree;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.KeyValueStore;
import java.util.List;

/** Joins copies into the PG that covers them, in one batch. No object's key changes, and the trees lie side by side. */
final class PgMerge {
    private PgMerge() {}

    /**
     * Merges the copies. All acting members hold the same writes in both halves (rule 10), so they all compute the same
     * last version. Any other OSD gets a copy that is marked as recovering, with an empty log.
     */
    static PgStore apply(KeyValueStore kv, List<PgStore> copies, PgId pg, boolean member, int epoch, int idsKept) {
        boolean whole = member
                && copies.size() == 2
                && copies.stream().allMatch(copy -> copy.pg().bits() == pg.bits() + 1 && !copy.recovering());
        Batch batch = new Batch();
        long objects = 0;
        long bytes = 0;
        long highest = 0;
        for (PgStore copy : copies) {
            batch.delete(Layout.STATE, Layout.pgKey(copy.pg())).delete(Layout.STATE, Layout.historyKey(copy.pg()));
            PgLog.erase(batch, copy.pg());
            objects += copy.objects();
            bytes += copy.bytes();
            highest = Math.max(highest, copy.last().counter());
        }
        Version tail = whole ? new Version(epoch, highest) : Version.ZERO;
        Version last = whole ? new Version(epoch, highest + idsKept) : Version.ZERO;
        if (whole) {
            renumber(batch, copies, pg, tail, idsKept);
        }
        PgTree tree = join(batch, copies, pg);
        PgRecord.Totals totals =
                new PgRecord.Totals(objects, bytes, copies.stream().allMatch(PgStore::totalsAreExact));
        ScrubStamp stamp =
                copies.stream().map(PgStore::stamp).reduce(ScrubStamp::merge).orElseThrow();
        PgRecord record = new PgRecord(
                pg, copies.get(0).poolName(), tree.height(), !whole, tail, last, Version.ZERO, totals, stamp);
        kv.write(batch.put(Layout.STATE, Layout.pgKey(pg), record.encode()));
        return new PgStore(kv, copies.get(0).eraser(), record, tree);
    }

    /**
     * Keeps the latest request ids of both halves (rules 7 and 10). Their counters overlap, so the entries get new
     * counters, above those of both halves.
     */
    private static void renumber(Batch batch, List<PgStore> copies, PgId pg, Version tail, int idsKept) {
        int each = idsKept / copies.size();
        long counter = tail.counter();
        for (PgStore copy : copies) {
            // A log may have gaps, so this takes a number of entries rather than a range of counters.
            List<byte[]> known = copy.log().after(Math.max(0, copy.last().counter() - idsKept), idsKept);
            for (byte[] encoded : known.subList(Math.max(0, known.size() - each), known.size())) {
                LogEntry old = LogEntry.decode(encoded);
                LogEntry moved =
                        new LogEntry(new Version(tail.interval(), ++counter), old.request(), old.result(), old.name());
                batch.put(Layout.LOG, Layout.logKey(pg, counter), moved.encode());
            }
        }
    }

    /** Joins the trees at the depth of the coarsest. The leaves of a finer tree are combined to match. */
    private static PgTree join(Batch batch, List<PgStore> copies, PgId pg) {
        // An OSD that missed many merges may hold only a small part of the range. A tree that covered all of the range
        // as finely might not fit in memory.
        long leaves = copies.stream()
                .mapToLong(copy -> copy.tree().nodes().leafCount())
                .sum();
        int affordable = Math.min(MerkleTree.MAX_HEIGHT, Long.SIZE - Long.numberOfLeadingZeros(leaves - 1));
        int depth = Math.min(
                pg.bits() + affordable,
                copies.stream().mapToInt(PgMerge::depth).min().orElseThrow());
        PgTree tree = new PgTree(pg, depth - pg.bits());
        for (PgStore copy : copies) {
            int level = Math.max(0, depth - copy.pg().bits());
            int first = tree.leafOf(copy.pg().firstHash());
            boolean folded = depth(copy) != depth;
            if (folded) {
                PgTree.erase(batch, copy.pg(), copy.tree().height());
            }
            for (int node = 0; node < 1 << level; node++) {
                tree.nodes().xorLeaf(first + node, copy.tree().nodes().node(level, node));
                if (folded) {
                    tree.save(batch, first + node);
                }
            }
        }
        return tree;
    }

    private static int depth(PgStore copy) {
        return copy.pg().bits() + copy.tree().height();
    }
}
