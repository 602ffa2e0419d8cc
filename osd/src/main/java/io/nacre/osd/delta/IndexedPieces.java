package io.nacre.osd.delta;

import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ListedObject;
import io.nacre.osd.store.MetaCursor;
import io.nacre.osd.store.OsdStore;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Setting;
import io.nacre.storage.PieceIndex;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An OSD's piece index, with the size limit that the cluster sets, and access to the objects that it points into. */
public final class IndexedPieces {
    private static final long MIN_BYTES = 1 << 20;
    private static final long MAX_BYTES = 2L << 30;
    private static final int LISTING_BYTES = 8 << 10;

    private static final long OPENING_WAIT_NANOS = TimeUnit.SECONDS.toNanos(20);

    final OsdStore store;
    final PieceIndex index;
    private long maxBytes;
    private OptionalLong openingSince = OptionalLong.empty();

    public IndexedPieces(OsdStore store, PieceIndex index) {
        this.store = store;
        this.index = index;
    }

    public void onMap(ClusterMap map) {
        maxBytes = Math.min(MAX_BYTES, map.get(Setting.PIECE_INDEX_SIZE));
    }

    /** An upper bound on the number of places that a look-up searches. */
    public long size() {
        return isEnabled() ? index.size() : 0;
    }

    boolean isEnabled() {
        return maxBytes >= MIN_BYTES;
    }

    /** Starts to open the index if it is closed, and returns its state. */
    PieceIndex.State open() {
        index.open(maxBytes);
        return index.state();
    }

    /**
     * Whether a recovery may still wait for the index to open. All recoveries share one deadline, so an index that
     * hangs while it opens delays them only once.
     */
    boolean mayWaitForOpening(long now) {
        if (index.state() != PieceIndex.State.OPENING) {
            openingSince = OptionalLong.empty();
        } else if (openingSince.isEmpty()) {
            openingSince = OptionalLong.of(now);
        }
        return now - openingSince.orElse(now) < OPENING_WAIT_NANOS;
    }

    /** The index's state in the words of a recovery's record, or empty if it is not in use. */
    String describe() {
        PieceIndex.State state = index.state();
        return !isEnabled() || state == PieceIndex.State.CLOSED
                ? ""
                : state.name().toLowerCase(Locale.ROOT);
    }

    List<PieceIndex.Place> find(long prefix, int bits) {
        return index.find(prefix, bits);
    }

    /** The object that a place names, as it is now. */
    @Nullable
    PieceReader source(PieceIndex.Place place, PieceHasher hasher) {
        hasher.spend(LISTING_BYTES);
        List<ListedObject> found = new ArrayList<>();
        list(place.pool(), new HashRange(place.object(), place.object()), 1, found);
        return found.isEmpty() ? null : source(place.pool(), found.get(0));
    }

    PieceReader source(int pool, ListedObject object) {
        return new PieceReader(store.reader(pool), object.name(), object.meta());
    }

    /** As {@link MetaCursor#list}. */
    long list(int pool, HashRange range, int limit, List<ListedObject> out) {
        try (MetaCursor cursor = store.list(pool, range)) {
            return cursor.list(range, limit, out);
        }
    }
}
