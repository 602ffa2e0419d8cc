package io.nacre.osd.recovery;

import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import org.jspecify.annotations.Nullable;

/** An object to push. The target's stale copy is smaller than {@code staleBytes}, which is 0 if it has none. */
record Wanted(ObjectName name, long staleBytes) {
    /** Sizes travel as their number of bits. */
    static byte sizeClass(@Nullable ObjectMeta stale) {
        return (byte) (stale == null ? 0 : Long.SIZE - Long.numberOfLeadingZeros(stale.size()));
    }

    static Wanted of(ObjectName name, byte sizeClass) {
        return new Wanted(name, sizeClass == 0 ? 0 : 1L << sizeClass);
    }
}
