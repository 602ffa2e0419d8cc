package io.nacre.osd.scrub;

import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.Throttle;
import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ScrubReply;
import io.nacre.osd.store.ChunkWalk;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.PgTree;
import io.nacre.osd.store.Transaction;
import io.nacre.osd.store.TreeScan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One copy's check of itself, a slice at a time: its leaves against its objects, and its chunks against their CRCs. */
final class CopyScan implements AutoCloseable {

    private final OsdLimits limits;
    private final Throttle throttle;
    private final PgStore store;
    private final TreeScan scan;
    private final boolean whole;

    private final List<ScrubReply.BadChunk> bad = new ArrayList<>();
    /** Null unless the scrub is deep. */
    private final @Nullable ChunkWalk chunks;

    /** Only these leaves are compared with the other copies. Resetting any other could hide missing objects. */
    private List<Integer> reported = List.of();

    CopyScan(OsdLimits limits, Throttle throttle, PgStore store, ScrubQuery.Survey query) {
        this.limits = limits;
        this.throttle = throttle;
        this.store = store;
        PgTree tree = store.tree();
        HashRange range = query.range();
        this.scan = store.scan(
                HashRange.ofNodes(store.pg(), tree.height(), tree.leafOf(range.first()), tree.leafOf(range.last())),
                tree.height());
        this.whole = range.equals(HashRange.of(store.pg()));
        this.chunks = query.deep()
                ? new ChunkWalk(store, range, limits.sliceObjects(), limits.pushBytes(), this::report)
                : null;
    }

    boolean isWaiting() {
        return chunks != null && chunks.isWaiting();
    }

    /**
     * Does one slice of work, and returns the results at the end. Leaves are checked last, so that they are current.
     */
    ScrubReply.@Nullable Surveyed advance() {
        int slice = limits.sliceObjects();
        if (chunks != null && !chunks.isDone()) {
            throttle.spend(chunks.advance());
        } else if (scan.advance(slice)) {
            reported = scan.drifts().stream()
                    .limit(limits.maxFaults())
                    .map(PgTree.Drift::leaf)
                    .toList();
            return new ScrubReply.Surveyed(
                    reported.stream().map(store.tree()::rangeOf).toList(), bad);
        } else {
            throttle.spend((long) slice * ChunkWalk.OBJECT_COST_BYTES);
        }
        return null;
    }

    /** As the leaf stands now: objects restored since the scan are accounted for. */
    boolean isDrifted(int leaf) {
        return scan.drift(leaf).delta() != 0;
    }

    /** Resets the drifted leaves, and after a survey of the whole PG the totals too. */
    void mend(Transaction txn) {
        if (whole) {
            txn.recount(scan);
        }
        txn.mend(reported.stream()
                .map(scan::drift)
                .filter(drift -> drift.delta() != 0)
                .toList());
    }

    @Override
    public void close() {
        scan.close();
    }

    private void report(DamageException damage) {
        if (bad.size() < limits.maxFaults()) {
            bad.add(new ScrubReply.BadChunk(damage.name().bytes(), damage.chunk()));
        }
    }
}
