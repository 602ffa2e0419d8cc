package io.nacre.osd.recovery;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A source of listings for the target to compare with its own objects. */
interface Lister extends AutoCloseable {
    /** An object with its digest, 0 if it is missing, and with its metadata if that is short. */
    record Entry(ObjectName name, long digest, @Nullable ObjectMeta meta) {
        /** Thousands of entries wait for their push, so long user metadata is read again rather than held. */
        private static final int MAX_HELD_METADATA_BYTES = 256;

        static Entry of(ObjectName name, long digest, @Nullable ObjectMeta meta) {
            return new Entry(
                    name, digest, meta != null && meta.metadata().length <= MAX_HELD_METADATA_BYTES ? meta : null);
        }
    }

    /**
     * The result of one step.
     *
     * @param ranges those that are listed completely, so that the target deletes any other object in them
     * @param asked objects for the target to compare
     * @param missed objects that it is known to lack
     */
    record Page(List<HashRange> ranges, List<Entry> asked, List<Entry> missed) {
        Page() {
            this(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        }

        boolean asksNothing() {
            return ranges.isEmpty() && asked.isEmpty();
        }

        PrimaryMessage.Listing toMessage() {
            long[] bounds = new long[2 * ranges.size()];
            for (int i = 0; i < ranges.size(); i++) {
                bounds[2 * i] = ranges.get(i).first();
                bounds[2 * i + 1] = ranges.get(i).last();
            }
            List<byte[]> bytes = new ArrayList<>(asked.size());
            long[] values = new long[asked.size()];
            for (int i = 0; i < values.length; i++) {
                bytes.add(asked.get(i).name.bytes());
                values[i] = asked.get(i).digest;
            }
            return new PrimaryMessage.Listing(bounds, bytes, values);
        }
    }

    boolean hasMore();

    /** Does a bounded amount of work. The page may be empty, and must be sent before the next write. */
    Page next();

    /** The ranges that wait to be listed. */
    default int backlog() {
        return 0;
    }

    /** The share of the search that lies behind what has been listed, from 0 to 1. */
    double progress();

    /** Marks where the objects that are not yet listed may lie. */
    default void markPending(DirtyCells cells) {
        if (hasMore()) {
            cells.markAll();
        }
    }

    @Override
    default void close() {}
}
