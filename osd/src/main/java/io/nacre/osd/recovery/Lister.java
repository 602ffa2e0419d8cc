package io.nacre.osd.recovery;

import io.nacre.osd.peer.Order;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectName;
import java.util.ArrayList;
import java.util.List;

/** A source of listings for the target to compare with its own objects. */
interface Lister extends AutoCloseable {
    /** Objects with their digests, 0 for a missing one, and the ranges in which there are no others. */
    record Page(List<HashRange> ranges, List<ObjectName> names, List<Long> digests) {
        Page() {
            this(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        }

        void add(ObjectName name, long digest) {
            names.add(name);
            digests.add(digest);
        }

        boolean isEmpty() {
            return ranges.isEmpty() && names.isEmpty();
        }

        Order.Listing toOrder() {
            long[] bounds = new long[2 * ranges.size()];
            for (int i = 0; i < ranges.size(); i++) {
                bounds[2 * i] = ranges.get(i).first();
                bounds[2 * i + 1] = ranges.get(i).last();
            }
            List<byte[]> bytes = new ArrayList<>(names.size());
            long[] values = new long[names.size()];
            for (int i = 0; i < values.length; i++) {
                bytes.add(names.get(i).bytes());
                values[i] = digests.get(i);
            }
            return new Order.Listing(bounds, bytes, values);
        }
    }

    boolean hasMore();

    /** Does a bounded piece of work. The page may be empty, and must be sent before the next write. */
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
