package io.nacre.osd.ops;

import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.PgTree;
import io.nacre.wire.Clock;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a missing object never existed or was dropped by the disk. If it was dropped, its leaf still counts it.
 */
public final class MissingObjectCheck {
    /**
     * After a mass deletion, a leaf can be slow to list until it is compacted. A check that takes longer than this
     * pauses the checks, so that they do not stall the OSD.
     */
    private static final long SLOW_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private static final int PAUSE_FACTOR = 20;

    private final Clock clock;
    private final PgStore store;
    private long pausedUntil;

    public MissingObjectCheck(Clock clock, PgStore store) {
        this.clock = clock;
        this.store = store;
        this.pausedUntil = clock.nanoTime();
    }

    /** The range of the missing object's leaf if that leaf does not match its objects, and otherwise null. */
    public @Nullable HashRange driftAround(ObjectName name) {
        PgTree tree = store.tree();
        int leaf = tree.leafOf(name.hash());
        long start = clock.nanoTime();
        if (tree.nodes().leaf(leaf) == 0 || start - pausedUntil < 0) {
            return null;
        }
        if (store.isDrifted(name.hash())) {
            return tree.rangeOf(leaf);
        }
        long spent = clock.nanoTime() - start;
        if (spent > SLOW_NANOS) {
            pausedUntil = start + PAUSE_FACTOR * spent;
        }
        return null;
    }
}
