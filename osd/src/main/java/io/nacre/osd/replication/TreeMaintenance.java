package io.nacre.osd.replication;

import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.osd.store.TreeResize;
import io.nacre.osd.store.TreeScan;
import io.nacre.protocol.map.AutoHeight;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.wire.Clock;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Moves a copy's tree, in the background, to the height that the pool asks for and memory allows, and keeps its totals exact. */
final class TreeMaintenance implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TreeMaintenance.class);

    /** An automatic tree shrinks only when it is this many levels too high, so that it never flaps. */
    private static final int SHRINK_SLACK = 3;

    private static final int BYTES_PER_LEAF = 2 * Long.BYTES;
    private static final long DRIFT_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(60);

    private final Clock clock;
    private final int sliceObjects;
    private final PgStore store;
    private @Nullable TreeResize resize;
    private @Nullable TreeScan recount;
    private long pausedUntil;

    TreeMaintenance(Clock clock, PgStore store, int sliceObjects) {
        this.clock = clock;
        this.sliceObjects = sliceObjects;
        this.store = store;
        this.pausedUntil = clock.nanoTime();
    }

    int advance(Pool pool, long budgetBytes) {
        if (!store.totalsAreExact()) {
            return recount();
        }
        int affordable = Math.max(0, Long.SIZE - 1 - Long.numberOfLeadingZeros(budgetBytes / BYTES_PER_LEAF));
        if (resize == null) {
            int set = pool.settings().treeHeight();
            // A split needs a subtree for each child.
            int asked = Math.max(pool.levelsToSplit(), set == PoolSettings.AUTO_HEIGHT ? automaticHeight() : set);
            int height = Math.min(asked, affordable);
            if (height == store.tree().height() || clock.nanoTime() - pausedUntil < 0) {
                return 0;
            }
            if (height < asked) {
                LOG.warn(
                        "PG {}: a tree of height {} does not fit in memory, so it gets {}; give the OSD a larger heap",
                        store.pg(),
                        asked,
                        height);
            }
            resize = new TreeResize(store, height);
        }
        TreeResize.Progress progress = resize.advance(sliceObjects);
        if (progress == TreeResize.Progress.DRIFTED) {
            LOG.error("PG {}: its objects do not add up to its tree; run scrub --repair", store.pg());
            pausedUntil = clock.nanoTime() + DRIFT_PAUSE_NANOS;
        }
        if (progress != TreeResize.Progress.RUNNING) {
            close();
        }
        return 1;
    }

    @Override
    public void close() {
        if (resize != null) {
            resize.close();
            resize = null;
        }
        if (recount != null) {
            recount.close();
            recount = null;
        }
    }

    private int recount() {
        if (recount == null) {
            recount = store.scan(HashRange.of(store.pg()), 0);
        }
        if (recount.advance(sliceObjects)) {
            Transaction txn = store.begin();
            txn.recount(recount);
            txn.commit();
            close();
        }
        return 1;
    }

    private int automaticHeight() {
        int fitting = AutoHeight.of(store.objects());
        int current = store.tree().height();
        return fitting > current || fitting + SHRINK_SLACK <= current ? fitting : current;
    }
}
