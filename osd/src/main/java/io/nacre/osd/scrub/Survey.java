package io.nacre.osd.scrub;

import io.nacre.osd.context.OsdContext;
import io.nacre.osd.peer.Finding;
import io.nacre.osd.peer.Question;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.Listed;
import io.nacre.osd.store.MetaCursor;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.PgTree;
import io.nacre.osd.store.Transaction;
import io.nacre.osd.store.TreeScan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One copy's check of itself, a slice at a time: its leaves against its objects, and its chunks against their CRCs. */
final class Survey implements AutoCloseable {
    /** Past this many faults of a kind the rest are left to the next scrub. */
    static final int MAX_FAULTS = 1000;

    /** What checking one object's metadata is charged against the scrub rate. */
    private static final int OBJECT_COST_BYTES = 128;

    private final OsdContext osd;
    private final PgStore store;
    private final TreeScan scan;
    private final boolean whole;
    private final Deque<ObjectName> toRead = new ArrayDeque<>();
    private final List<Finding.BadChunk> bad = new ArrayList<>();
    private @Nullable HashRange unlisted;
    private int nextChunk;

    /** Drifts past a full report were never compared, so resetting them would hide missing objects. */
    private int lastMendableLeaf = Integer.MAX_VALUE;

    Survey(OsdContext osd, PgStore store, Question.Survey question) {
        this.osd = osd;
        this.store = store;
        PgTree tree = store.tree();
        HashRange range = question.range();
        this.scan = store.scan(
                HashRange.ofNodes(store.pg(), tree.height(), tree.leafOf(range.first()), tree.leafOf(range.last())),
                tree.height());
        this.whole = range.equals(HashRange.of(store.pg()));
        this.unlisted = question.deep() ? range : null;
    }

    /** Does one slice of work, and returns the findings at the end. The data goes first, so the tree's are fresh. */
    Finding.@Nullable Surveyed advance() {
        int slice = osd.tuning().sliceObjects();
        if (!toRead.isEmpty()) {
            readChunks();
        } else if (unlisted != null) {
            List<Listed> objects = new ArrayList<>();
            try (MetaCursor cursor = store.list(unlisted)) {
                unlisted = unlisted.after(cursor.list(unlisted, slice, objects));
            }
            objects.forEach(object -> toRead.add(object.name()));
        } else if (scan.advance(slice)) {
            List<HashRange> drifts = scan.drifts().stream()
                    .limit(MAX_FAULTS)
                    .map(drift -> store.tree().rangeOf(drift.leaf()))
                    .toList();
            if (drifts.size() == MAX_FAULTS) {
                lastMendableLeaf =
                        store.tree().leafOf(drifts.get(MAX_FAULTS - 1).first());
            }
            return new Finding.Surveyed(drifts, bad);
        } else {
            osd.scrubThrottle().spend((long) slice * OBJECT_COST_BYTES);
        }
        return null;
    }

    /** The drifts that were reported, as they stand now: objects restored since then are accounted for. */
    List<PgTree.Drift> drifts() {
        return scan.drifts().stream().limit(MAX_FAULTS).toList();
    }

    /** Resets the drifted leaves, and after a survey of the whole PG the totals too. */
    void mend(Transaction txn) {
        if (whole) {
            txn.recount(scan);
        }
        txn.mend(drifts().stream()
                .filter(drift -> drift.leaf() <= lastMendableLeaf)
                .toList());
    }

    @Override
    public void close() {
        scan.close();
    }

    /** Each step reads the object afresh, so a write in between is never taken for damage. */
    private void readChunks() {
        long bytes = 0;
        while (!toRead.isEmpty() && bytes < osd.tuning().pushBytes()) {
            ObjectName name = toRead.element();
            ObjectMeta meta = store.reader().meta(name);
            if (meta == null || nextChunk >= Math.max(1, meta.grid().count())) {
                toRead.remove();
                nextChunk = 0;
                continue;
            }
            int index = nextChunk++;
            int length = meta.grid().length(index);
            bytes += (long) length + OBJECT_COST_BYTES;
            try {
                if (index == 0 && !meta.isSmall()) {
                    store.reader().manifest(name, meta);
                }
                store.reader().read(name, meta, meta.grid().start(index), length);
            } catch (DamageException e) {
                if (bad.size() < MAX_FAULTS) {
                    bad.add(new Finding.BadChunk(name.bytes(), index));
                }
            }
        }
        osd.scrubThrottle().spend(bytes);
    }
}
