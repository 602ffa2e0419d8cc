package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ListedObject;
import io.nacre.osd.store.MetaCursor;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.PgTree;
import io.nacre.osd.store.TreeScan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lists hash ranges: the dirty leaves, or the whole PG. No leaf goes out unless its objects add up to it, since the
 * target deletes whatever a listing leaves out.
 */
final class RangeLister implements Lister {
    private final PgStore store;
    private final int slice;
    private final RecoveryCounters counters;
    private final DamageListener damage;
    private final MissedWrites missedWrites;
    private final Deque<HashRange> ranges = new ArrayDeque<>();
    private double progress;

    /** A leaf too large for one page is first checked whole, and then listed page by page. */
    private @Nullable TreeScan largeLeafScan;

    private int checkedLeaf = -1;

    RangeLister(PgStore store, int slice, RecoveryCounters counters, DamageListener damage, MissedWrites missedWrites) {
        this.missedWrites = missedWrites;
        this.store = store;
        this.slice = slice;
        this.counters = counters;
        this.damage = damage;
    }

    /** Adds a range of whole leaves. */
    void add(HashRange range) {
        ranges.addLast(range);
    }

    @Override
    public int backlog() {
        return ranges.size();
    }

    @Override
    public boolean hasMore() {
        return !ranges.isEmpty();
    }

    @Override
    public Page next() {
        Page page = new Page();
        if (largeLeafScan != null) {
            checkLargeLeaf(largeLeafScan);
            return page;
        }
        try (MetaCursor cursor = store.list(HashRange.of(store.pg()))) {
            long enough = counters.examined + slice;
            boolean room = true;
            while (room
                    && !ranges.isEmpty()
                    && counters.examined < enough
                    && page.ranges().size() < slice) {
                room = listHead(cursor, page, (int) (enough - counters.examined));
            }
        }
        return page;
    }

    @Override
    public double progress() {
        return progress;
    }

    @Override
    public void markPending(DirtyCells cells) {
        ranges.forEach(cells::mark);
    }

    @Override
    public void close() {
        if (largeLeafScan != null) {
            largeLeafScan.close();
            largeLeafScan = null;
        }
    }

    /** Lists as much of the first range as fits, and returns whether that was all of it. */
    private boolean listHead(MetaCursor cursor, Page page, int limit) {
        PgTree tree = store.tree();
        HashRange range = ranges.element();
        List<ListedObject> objects = new ArrayList<>();
        long last = cursor.list(range, limit, objects);
        if (last != range.last()) {
            int cutLeaf = tree.leafOf(last + 1);
            if (cutLeaf != tree.leafOf(range.first())) {
                last = tree.rangeOf(cutLeaf).first() - 1;
                objects.removeIf(object -> tree.leafOf(object.name().hash()) == cutLeaf);
            } else if (cutLeaf != checkedLeaf) {
                if (limit == slice) {
                    largeLeafScan = store.scan(tree.rangeOf(cutLeaf), 0);
                }
                return false;
            }
        }
        HashRange listed = new HashRange(range.first(), last);
        List<PgTree.Drift> drifts = tree.check(listed, objects);
        if (drifts.isEmpty()) {
            add(page, listed, objects);
        } else {
            drifts.forEach(drift -> damage.onDrift(tree.rangeOf(drift.leaf())));
        }
        consume(last);
        return last == range.last();
    }

    private void add(Page page, HashRange range, List<ListedObject> objects) {
        counters.examined += objects.size();
        boolean explained = isExplained(range, objects);
        if (!explained) {
            page.ranges().add(range);
        }
        for (ListedObject object : objects) {
            if (!explained || missedWrites.wrote(object.meta())) {
                (explained ? page.missed() : page.asked()).add(Entry.of(object.name(), object.digest(), object.meta()));
            }
        }
    }

    /**
     * Whether every leaf of the range holds an object that the target is known to have missed, which explains why it
     * differs. If a leaf also hides a deletion, it still differs afterwards, and the next pass finds that.
     */
    private boolean isExplained(HashRange range, List<ListedObject> objects) {
        PgTree tree = store.tree();
        int unexplained = tree.leafOf(range.first());
        for (ListedObject object : objects) {
            if (missedWrites.needsNoQuestion(object.meta())) {
                unexplained += tree.leafOf(object.name().hash()) == unexplained ? 1 : 0;
            } else if (missedWrites.wrote(object.meta())) {
                return false;
            }
        }
        return unexplained > tree.leafOf(range.last());
    }

    private void checkLargeLeaf(TreeScan scan) {
        if (!scan.advance(slice)) {
            return;
        }
        PgTree tree = store.tree();
        int leaf = tree.leafOf(ranges.element().first());
        if (scan.root() == tree.nodes().leaf(leaf)) {
            checkedLeaf = leaf;
        } else {
            damage.onDrift(tree.rangeOf(leaf));
            consume(tree.rangeOf(leaf).last());
        }
        close();
    }

    private void consume(long last) {
        HashRange head = ranges.remove();
        progress = Math.max(progress, new HashRange(store.pg().firstHash(), last).shareOf(store.pg()));
        HashRange rest = head.after(last);
        if (rest != null) {
            ranges.addFirst(rest);
        }
    }
}
