package io.nacre.osd.scrub;

import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.Throttle;
import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ScrubReply;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ListedObject;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.MetaCursor;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.PgTree;
import io.nacre.osd.store.StoredManifest;
import io.nacre.osd.store.Transaction;
import io.nacre.osd.store.TreeScan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One copy's check of itself, a slice at a time: its leaves against its objects, and its chunks against their CRCs. */
final class CopyScan implements AutoCloseable {
    /** What checking one object's metadata is charged against the scrub rate. */
    private static final int OBJECT_COST_BYTES = 128;

    private final OsdLimits limits;
    private final Throttle throttle;
    private final PgStore store;
    private final TreeScan scan;
    private final boolean whole;
    private final Deque<ObjectName> toRead = new ArrayDeque<>();
    private final List<ScrubReply.BadChunk> bad = new ArrayList<>();
    private @Nullable HashRange unlisted;
    private int nextChunk;

    /** The bytes that the current step has read. */
    private long spent;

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
        this.unlisted = query.deep() ? range : null;
    }

    /**
     * Does one slice of work, and returns the results at the end. Leaves are checked last, so that they are current.
     */
    ScrubReply.@Nullable Surveyed advance() {
        int slice = limits.sliceObjects();
        if (!toRead.isEmpty()) {
            readChunks();
        } else if (unlisted != null) {
            List<ListedObject> objects = new ArrayList<>();
            try (MetaCursor cursor = store.list(unlisted)) {
                unlisted = unlisted.after(cursor.list(unlisted, slice, objects));
            }
            objects.forEach(object -> toRead.add(object.name()));
        } else if (scan.advance(slice)) {
            reported = scan.drifts().stream()
                    .limit(limits.maxFaults())
                    .map(PgTree.Drift::leaf)
                    .toList();
            return new ScrubReply.Surveyed(
                    reported.stream().map(store.tree()::rangeOf).toList(), bad);
        } else {
            throttle.spend((long) slice * OBJECT_COST_BYTES);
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

    /** Each step reads the object afresh, so a write in between is never taken for damage. */
    private void readChunks() {
        spent = 0;
        while (!toRead.isEmpty() && spent < limits.pushBytes()) {
            ObjectName name = toRead.element();
            ObjectMeta meta = store.reader().meta(name);
            spent += OBJECT_COST_BYTES;
            if (meta == null || meta.isSmall()) {
                readSmall(name, meta);
                nextChunk = Manifest.END;
            } else {
                readLarge(store.reader().pages(name, meta));
            }
            if (nextChunk == Manifest.END) {
                toRead.remove();
                nextChunk = 0;
            }
        }
        throttle.spend(spent);
    }

    private void readSmall(ObjectName name, @Nullable ObjectMeta meta) {
        try {
            spent += meta == null ? 0 : meta.size();
            store.reader().state(name, meta);
        } catch (DamageException e) {
            report(e);
        }
    }

    /** Skips the holes, and the chunks that a damaged page of the manifest covers. */
    private void readLarge(StoredManifest manifest) {
        try {
            if (nextChunk == 0) {
                manifest.check();
            }
        } catch (DamageException e) {
            report(e);
        }
        do {
            int index;
            try {
                index = manifest.next(nextChunk);
            } catch (DamageException e) {
                report(e);
                nextChunk = StoredManifest.afterPageOf(e.chunk());
                spent += OBJECT_COST_BYTES;
                continue;
            }
            nextChunk = index == Manifest.END ? index : index + 1;
            if (index != Manifest.END) {
                spent += manifest.meta().grid().length(index);
                try {
                    store.reader().chunk(manifest, index);
                } catch (DamageException e) {
                    report(e);
                }
            }
        } while (nextChunk != Manifest.END && spent < limits.pushBytes());
    }

    private void report(DamageException damage) {
        if (bad.size() < limits.maxFaults()) {
            bad.add(new ScrubReply.BadChunk(damage.name().bytes(), damage.chunk()));
        }
    }
}
