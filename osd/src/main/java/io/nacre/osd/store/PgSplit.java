package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.KeyValueStore;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Splits a copy into its children, in one batch. No key of an object or a leaf changes, since a child's tree is a
 * subtree of the parent's. Only the latest log entries move, each to the child that holds its object, so that the
 * children inherit the request ids (rule 10).
 */
final class PgSplit {
    private static final int SLICE = 4096;

    private PgSplit() {}

    static List<PgStore> apply(KeyValueStore kv, PgStore parent, int bits, int idsKept) {
        PgRecord was = parent.record();
        PgId pg = was.pg();
        Batch batch = new Batch();
        Version tail = moveLog(batch, parent, bits, idsKept);
        int levels = bits - pg.bits();
        List<PgId> ids = IntStream.range(0, 1 << levels)
                .mapToObj(i -> new PgId(pg.pool(), bits, (pg.index() << levels) + i))
                .toList();
        List<PgTree> listed = was.height() < levels ? listedTrees(batch, parent, ids) : null;
        WriteHistory history = parent.history();
        List<PgStore> children = new ArrayList<>();
        for (int i = 0; i < 1 << levels; i++) {
            PgId child = ids.get(i);
            PgTree tree = listed != null
                    ? listed.get(i)
                    : new PgTree(child, parent.tree().nodes().subtree(levels, i));
            PgRecord.Totals estimate = new PgRecord.Totals(
                    was.totals().objects() >> levels, was.totals().bytes() >> levels, false);
            PgRecord record = new PgRecord(
                    child,
                    was.pool(),
                    tree.height(),
                    was.recovering(),
                    tail,
                    was.last(),
                    was.acknowledged(),
                    estimate,
                    was.stamp());
            batch.put(Layout.STATE, Layout.pgKey(child), record.encode());
            history.write(batch, child);
            children.add(new PgStore(kv, parent.eraser(), record, tree));
        }
        kv.write(batch);
        return children;
    }

    /** Moves the latest log entries to the children, and returns the version that their logs start after. */
    private static Version moveLog(Batch batch, PgStore parent, int bits, int idsKept) {
        PgLog log = parent.log();
        LogEntry newTail = log.entry(log.last().counter() - idsKept);
        Version tail = newTail == null ? log.tail() : newTail.version();
        PgLog.erase(batch, parent.pg());
        for (byte[] encoded : log.after(tail.counter(), Integer.MAX_VALUE)) {
            LogEntry entry = LogEntry.decode(encoded);
            PgId child = PgId.of(parent.pg().pool(), bits, entry.name().hash());
            batch.put(Layout.LOG, Layout.logKey(child, entry.version().counter()), encoded);
        }
        return tail;
    }

    /**
     * Builds the children's trees by listing their objects, for a parent that has fewer leaves than children. Such a PG
     * is tiny, unless its tree was unable to grow.
     */
    private static List<PgTree> listedTrees(Batch batch, PgStore parent, List<PgId> children) {
        List<PgTree> trees = new ArrayList<>();
        long drift = parent.tree().root();
        for (PgId child : children) {
            PgTree tree = new PgTree(child, 0);
            try (TreeScan scan = parent.scan(HashRange.of(child), 0)) {
                while (!scan.advance(SLICE)) {}
                tree.nodes().xorLeaf(0, scan.root());
            }
            drift ^= tree.root();
            trees.add(tree);
        }
        PgTree.erase(batch, parent.pg(), parent.tree().height());
        for (int i = 0; i < trees.size(); i++) {
            PgTree tree = trees.get(i);
            // If the parent's root does not match its objects, the disk has dropped one, and the new trees must still
            // show that. It may have been any child's, so each gets the difference. Each gets another multiple of it,
            // so that they do not cancel out in a later merge.
            tree.nodes().xorLeaf(0, drift * (2L * i + 3));
            tree.save(batch, 0);
        }
        return trees;
    }
}
