package io.nacre.osd.ops;

import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.PgTree;
import io.nacre.wire.Clock;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Tells an object that the disk dropped from one that does not exist: its leaf still counts the first. */
public final class MissingObjectCheck {
    /** After mass deletion a leaf can be slow to list until it is compacted. Checks then pause, or they would stall all. */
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

    /** The range of the missing object's leaf, if that does not add up. */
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
