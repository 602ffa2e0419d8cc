package io.nacre.osd.store;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.KeyValueStore;
import java.util.ArrayList;
import java.util.List;

/**
 * Cuts a copy into its children, in one batch. No object's key changes, and no leaf's: a child's tree is a subtree. Only
 * the latest log entries move, each to the child that holds its object.
 */
final class Split {
    private static final int SLICE = 4096;

    private Split() {}

    static List<PgStore> apply(KeyValueStore kv, PgStore parent, int bits, int idsKept) {
        PgRecord was = parent.record();
        PgId pg = was.pg();
        Batch batch = new Batch();
        Version tail = moveLog(batch, parent, bits, idsKept);
        int levels = bits - pg.bits();
        if (was.height() < levels) {
            PgTree.erase(batch, pg, was.height());
        }
        List<PgStore> children = new ArrayList<>();
        for (int i = 0; i < 1 << levels; i++) {
            PgId child = new PgId(pg.pool(), bits, (pg.index() << levels) + i);
            PgTree tree = was.height() < levels
                    ? listedTree(batch, parent, child)
                    : new PgTree(child, parent.tree().nodes().subtree(levels, i));
            PgRecord.Totals estimate = new PgRecord.Totals(
                    was.totals().objects() >> levels, was.totals().bytes() >> levels, false);
            PgRecord record = new PgRecord(
                    child, was.pool(), tree.height(), was.recovering(), tail, was.last(), estimate, was.stamp());
            batch.put(Layout.STATE, Layout.pgKey(child), record.encode());
            children.add(new PgStore(kv, record, tree));
        }
        kv.write(batch);
        return children;
    }

    /** Returns the children's tail. */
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

    /** A tree with fewer leaves than children has no subtree to give. With an automatic height, that PG is tiny. */
    private static PgTree listedTree(Batch batch, PgStore parent, PgId child) {
        PgTree tree = new PgTree(child, 0);
        try (TreeScan scan = parent.scan(HashRange.of(child), 0)) {
            while (!scan.advance(SLICE)) {}
            tree.nodes().xorLeaf(0, scan.root());
        }
        tree.save(batch, 0);
        return tree;
    }
}
