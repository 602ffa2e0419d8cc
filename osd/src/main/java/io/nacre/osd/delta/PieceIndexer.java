package io.nacre.osd.delta;

import io.nacre.merkle.Chunker;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ListedObject;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.Pool;
import io.nacre.storage.PieceIndex;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fills the piece index by sweeping over the OSD's large objects again and again, a little in each idle cycle. It opens
 * the index only once it has met a large object. Writes do not update the index, so they pay nothing for it.
 */
public final class PieceIndexer {
    private static final Logger LOG = LoggerFactory.getLogger(PieceIndexer.class);
    private static final int TURN_BYTES = 256 << 10;
    private static final int TURN_OBJECTS = 128;

    // Work is counted in bytes read and hashed. With this pause for each byte, about 30 MB are indexed a second.
    private static final long NANOS_PER_BYTE = 16;
    private static final int PLACE_BYTES = 512;
    private static final int LISTED_BYTES = 2 << 10;

    /** The pause after a sweep is this long, plus {@link #REST_FACTOR} times the duration of the sweep. */
    private static final long REST_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final int REST_FACTOR = 20;

    /** A pool in automatic mode may never need the index, so it is not indexed until the OSD has run this long. */
    private static final long AUTO_DELAY_NANOS = TimeUnit.MINUTES.toNanos(1);

    // Besides its pieces, each object has marks in the index, stored under its digest. A mark's offset is one of these
    // values, and says how far the object's indexing has come.
    private static final long BEGUN = -1;
    private static final long DONE = -2;

    private static final class Sweep {
        final Deque<Pool> pools = new ArrayDeque<>();
        final Deque<ListedObject> objects = new ArrayDeque<>();
        final PieceHasher hasher = new PieceHasher();

        @Nullable
        HashRange unlisted = ALL;

        @Nullable
        PieceReader source;

        BitSet stored = new BitSet();
        long offset;
        long livePieces;
        int covered;
        int added;
        int leftOut;
    }

    private static final HashRange ALL = new HashRange(0, -1);

    private final IndexedPieces indexed;
    private final long startedAt;
    private List<Pool> pools = List.of();
    private @Nullable Sweep sweep;
    private long nextAt;
    private boolean saidFull;

    public PieceIndexer(IndexedPieces indexed, long now) {
        this.indexed = indexed;
        this.startedAt = now;
        this.nextAt = now;
    }

    public void onMap(ClusterMap map) {
        indexed.onMap(map);
        pools = map.pools();
        if (sweep != null && !sweep.pools.stream().allMatch(pool -> isUnchanged(pool, map.pool(pool.id())))) {
            sweep = null;
        }
    }

    /** Takes a bounded turn, if one is due. */
    public void advance(long now) {
        if (now - nextAt < 0 || !indexed.isEnabled() || indexed.index.state() == PieceIndex.State.UNUSABLE) {
            return;
        }
        if (sweep == null) {
            sweep = new Sweep();
            pools.stream().filter(pool -> isWanted(pool, now)).forEach(sweep.pools::add);
        }
        long before = sweep.hasher.spent();
        Pool pool = sweep.pools.peek();
        if (pool == null) {
            nextAt = now + REST_NANOS + REST_FACTOR * before * NANOS_PER_BYTE;
            finish(sweep);
            sweep = null;
        } else {
            step(sweep, pool, before + TURN_BYTES);
            nextAt = now + (sweep.hasher.spent() - before) * NANOS_PER_BYTE;
        }
    }

    private boolean isWanted(Pool pool, long now) {
        DeltaMode mode = pool.settings().delta();
        return mode == DeltaMode.AUTO ? now - startedAt >= AUTO_DELAY_NANOS : mode != DeltaMode.OFF;
    }

    private static boolean isUnchanged(Pool pool, @Nullable Pool now) {
        return now != null
                && now.settings().delta() != DeltaMode.OFF
                && now.settings().pieceSize() == pool.settings().pieceSize();
    }

    private void step(Sweep sweep, Pool pool, long limit) {
        if (sweep.source == null && sweep.objects.isEmpty()) {
            list(sweep, pool);
        } else if (indexed.open() != PieceIndex.State.OPENING) {
            while (sweep.source == null && !sweep.objects.isEmpty() && sweep.hasher.spent() < limit) {
                begin(sweep, pool, sweep.objects.remove());
            }
            if (sweep.source != null) {
                cut(sweep, pool, sweep.source, limit);
            }
        }
    }

    private void list(Sweep sweep, Pool pool) {
        if (sweep.unlisted == null) {
            sweep.pools.remove();
            sweep.unlisted = ALL;
            return;
        }
        List<ListedObject> listed = new ArrayList<>();
        sweep.unlisted = sweep.unlisted.after(indexed.list(pool.id(), sweep.unlisted, TURN_OBJECTS, listed));
        sweep.hasher.spend((long) listed.size() * LISTED_BYTES);
        listed.stream().filter(object -> !object.meta().isSmall()).forEach(sweep.objects::add);
    }

    private void begin(Sweep sweep, Pool pool, ListedObject object) {
        PieceReader source = indexed.source(pool.id(), object);
        List<PieceIndex.Place> marks = indexed.find(mark(pool, source, DONE).hash(), Long.SIZE);
        boolean hasRoom = indexed.index.state() == PieceIndex.State.READY;
        if (hasRoom || !marks.isEmpty()) {
            sweep.stored = source.storedChunks(sweep.hasher);
            long bytes = Math.min(
                    object.meta().size(),
                    (long) sweep.stored.cardinality() * object.meta().chunkSize());
            sweep.livePieces += bytes / pool.settings().pieceSize() + 1;
        }
        if (marks.contains(mark(pool, source, DONE))) {
            sweep.covered++;
        } else if (hasRoom) {
            indexed.index.add(mark(pool, source, BEGUN));
            sweep.source = source;
            sweep.offset = 0;
        } else {
            sweep.leftOut++;
        }
    }

    private void cut(Sweep sweep, Pool pool, PieceReader source, long limit) {
        var chunker = new Chunker(pool.settings().pieceSize());
        while (sweep.hasher.spent() < limit && sweep.source != null) {
            // Holes would take long to hash, and recovery never sends them.
            int next = sweep.stored.nextSetBit(source.meta.grid().indexOf(sweep.offset));
            sweep.offset = next < 0
                    ? source.meta.size()
                    : Math.max(sweep.offset, source.meta.grid().start(next));
            PieceReader.Piece piece = source.at(sweep.offset, chunker, sweep.hasher);
            if (indexed.index.state() != PieceIndex.State.READY) {
                sweep.leftOut++;
                sweep.source = null;
            } else if (piece != null) {
                indexed.index.add(
                        new PieceIndex.Place(piece.hash().high(), pool.id(), source.name.hash(), piece.offset()));
                sweep.hasher.spend(PLACE_BYTES);
                sweep.offset = piece.end();
            } else {
                if (sweep.offset == source.meta.size()) {
                    indexed.index.add(mark(pool, source, DONE));
                    sweep.covered++;
                    sweep.added++;
                }
                sweep.source = null;
            }
        }
    }

    private static PieceIndex.Place mark(Pool pool, PieceReader source, long stage) {
        long hash =
                ObjectMeta.digest(source.name, source.meta) + pool.settings().pieceSize();
        return new PieceIndex.Place(hash, pool.id(), source.name.hash(), stage);
    }

    /**
     * Ends a sweep. No single entry is ever removed from the index, so it is cleared once it is full and most of its
     * entries belong to objects that are gone.
     */
    private void finish(Sweep sweep) {
        boolean full = sweep.leftOut > 0 && indexed.index.state() == PieceIndex.State.FULL;
        if (full && sweep.livePieces < indexed.size() / 2) {
            LOG.info("the piece index is full of objects that have changed or gone; filling it afresh");
            indexed.index.clear();
        } else if (full && !saidFull) {
            LOG.warn(
                    "the piece index is full, and leaves out {} large objects; recovery sends copies of those whole, unless piece-index-size is raised",
                    sweep.leftOut);
        } else if (sweep.added > 0) {
            LOG.info("the piece index covers {} large objects, with {} places", sweep.covered, indexed.size());
        }
        saidFull = full;
    }
}
