package io.nacre.osd.recovery;

import static io.nacre.protocol.monitor.RecoveryProgress.CELLS;
import static io.nacre.protocol.monitor.RecoveryProgress.CELL_BITS;

import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectName;
import io.nacre.protocol.map.PgId;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** A coarse picture of where in a PG's hash space a recovery has work left. */
final class DirtyCells {
    private final PgId pg;
    private final BitSet cells = new BitSet(CELLS);

    DirtyCells(PgId pg) {
        this.pg = pg;
    }

    void markAll() {
        cells.set(0, CELLS);
    }

    void mark(ObjectName name) {
        cells.set(cellOf(name.hash()));
    }

    void mark(HashRange range) {
        cells.set(cellOf(range.first()), cellOf(range.last()) + 1);
    }

    void markNodes(int level, int[] nodes) {
        for (int node : nodes) {
            mark(HashRange.ofNodes(pg, level, node, node));
        }
    }

    List<Long> words() {
        return Arrays.stream(cells.toLongArray()).boxed().toList();
    }

    private int cellOf(long hash) {
        return pg.nodeOf(CELL_BITS, hash);
    }
}
