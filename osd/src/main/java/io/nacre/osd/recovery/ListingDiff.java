package io.nacre.osd.recovery;

import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ListedObject;
import io.nacre.osd.store.MetaCursor;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.PgTree;
import io.nacre.osd.store.Transaction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The target's side of a listing: deletes what the primary lacks, and names what it must push. */
final class ListingDiff {
    private final PgStore store;
    private final PrimaryMessage.Listing listing;
    private final Transaction txn;
    private final int[] wanted;
    private final byte[] staleSizes;
    private final DeferredDeletes deferred;
    private int wantedCount;
    private int deleted;
    private boolean mended;

    private ListingDiff(PgStore store, PrimaryMessage.Listing listing, DeferredDeletes deferred) {
        this.deferred = deferred;
        this.store = store;
        this.listing = listing;
        this.txn = store.begin();
        this.wanted = new int[listing.names().size()];
        this.staleSizes = new byte[wanted.length];
    }

    /** Deletes about {@code maxDeletes} objects at most, and fewer if they are large; the next pass finds the rest. */
    static FollowerMessage.Want apply(
            PgStore store, PrimaryMessage.Listing listing, int maxDeletes, DeferredDeletes deferred) {
        ListingDiff diff = new ListingDiff(store, listing, deferred);
        List<ObjectName> names = new ArrayList<>(listing.names().size());
        for (byte[] name : listing.names()) {
            names.add(ObjectName.of(name));
        }
        if (listing.ranges().length == 0) {
            diff.compareByName(names);
        } else {
            diff.compareRanges(names, maxDeletes);
        }
        if (diff.deleted > 0 || diff.mended) {
            diff.txn.commit();
        }
        return new FollowerMessage.Want(
                Arrays.copyOf(diff.wanted, diff.wantedCount),
                Arrays.copyOf(diff.staleSizes, diff.wantedCount),
                diff.deleted);
    }

    private void compareByName(List<ObjectName> names) {
        List<@Nullable ObjectMeta> metas = store.reader().metas(names);
        for (int i = 0; i < names.size(); i++) {
            ObjectMeta own = metas.get(i);
            if (listing.digests()[i] == 0 && own != null) {
                delete(names.get(i), own);
            } else if (listing.digests()[i] != ObjectMeta.digest(names.get(i), own)) {
                want(i, own);
            }
        }
    }

    private void compareRanges(List<ObjectName> names, int maxDeletes) {
        int next = 0;
        try (MetaCursor cursor = store.list(HashRange.of(store.pg()))) {
            for (int r = 0; r < listing.ranges().length && deleted < maxDeletes && !txn.isHeavy(); r += 2) {
                HashRange range = new HashRange(listing.ranges()[r], listing.ranges()[r + 1]);
                List<ListedObject> own = new ArrayList<>();
                HashRange seen = new HashRange(range.first(), cursor.list(range, names.size() + maxDeletes, own));
                int end = next;
                while (end < names.size() && seen.contains(names.get(end).hash())) {
                    end++;
                }
                merge(own, names, next, end);
                List<PgTree.Drift> drifts = store.tree().check(seen, own);
                txn.mend(drifts);
                mended |= !drifts.isEmpty();
                next = end;
            }
        }
    }

    /** The primary is the authority: whatever differs is wanted, also where this copy's version is higher. */
    private void merge(List<ListedObject> own, List<ObjectName> names, int from, int to) {
        int theirs = from;
        for (ListedObject object : own) {
            while (theirs < to && names.get(theirs).compareTo(object.name()) < 0) {
                want(theirs++, null);
            }
            if (theirs == to || !names.get(theirs).equals(object.name())) {
                delete(object.name(), object.meta());
            } else if (listing.digests()[theirs++] != object.digest()) {
                want(theirs - 1, object.meta());
            }
        }
        while (theirs < to) {
            want(theirs++, null);
        }
    }

    private void want(int position, @Nullable ObjectMeta stale) {
        staleSizes[wantedCount] = WantedObject.sizeClass(stale);
        wanted[wantedCount++] = position;
    }

    private void delete(ObjectName name, ObjectMeta meta) {
        if (txn.isHeavy()) {
            return;
        }
        if (!deferred.defer(name, meta)) {
            txn.remove(name, meta);
        }
        deleted++;
    }
}
