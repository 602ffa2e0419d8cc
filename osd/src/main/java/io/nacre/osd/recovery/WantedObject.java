package io.nacre.osd.recovery;

import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import org.jspecify.annotations.Nullable;

/**
 * An object to push.
 *
 * @param staleBytes more than the size of the target's stale copy, or 0 if it has none
 * @param listed its metadata, if that was kept from when the store had made {@code listedAt} commits
 */
record WantedObject(
        ObjectName name, long staleBytes, @Nullable ObjectMeta listed, long listedAt) {
    /** Sizes travel as their number of bits. */
    static byte sizeClass(@Nullable ObjectMeta stale) {
        return (byte) (stale == null ? 0 : Long.SIZE - Long.numberOfLeadingZeros(stale.size()));
    }

    static long staleBytes(byte sizeClass) {
        return sizeClass == 0 ? 0 : 1L << sizeClass;
    }

    /** Its metadata now, or null if it is gone. */
    @Nullable
    ObjectMeta meta(PgStore store) {
        return listed != null && listedAt == store.commits()
                ? listed
                : store.reader().meta(name);
    }
}
