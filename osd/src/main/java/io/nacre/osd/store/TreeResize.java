package io.nacre.osd.store;

/** Builds a tree of another height beside the one in use, stores it in slices, and swaps it in with one batch. */
public final class TreeResize implements AutoCloseable {
    /** Where a resize stands. */
    public enum Progress {
        RUNNING,
        DONE,
        /** The objects do not add up to the stored root. Swapping would hide that, so the old tree stays. */
        DRIFTED
    }

    private final PgStore store;
    private final TreeScan scan;
    private int nextLeaf;

    public TreeResize(PgStore store, int height) {
        this.store = store;
        this.scan = store.scan(HashRange.of(store.pg()), height);
    }

    public int height() {
        return scan.tree().height();
    }

    public Progress advance(int limit) {
        if (!scan.advance(limit)) {
            return Progress.RUNNING;
        }
        if (scan.root() != store.tree().root()) {
            return Progress.DRIFTED;
        }
        PgTree fresh = scan.tree();
        Transaction txn = store.begin();
        if (nextLeaf == 0) {
            // An interrupted resize may have left leaves at this height.
            PgTree.erase(txn.batch(), store.pg(), height());
        }
        for (int saved = 0; saved < limit && nextLeaf < fresh.nodes().leafCount(); nextLeaf++) {
            scan.touched().clear(nextLeaf);
            if (fresh.nodes().leaf(nextLeaf) != 0) {
                fresh.save(txn.batch(), nextLeaf);
                saved++;
            }
        }
        boolean done = nextLeaf == fresh.nodes().leafCount();
        if (done) {
            scan.touched().stream().forEach(leaf -> fresh.save(txn.batch(), leaf));
            txn.replaceTree(fresh);
        }
        txn.commit();
        return done ? Progress.DONE : Progress.RUNNING;
    }

    @Override
    public void close() {
        scan.close();
    }
}
