package io.nacre.fakes;

import io.nacre.storage.PieceIndex;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** A piece index that outlives the processes that use it, as a file does, and that can be made to fail or lie. */
public final class MemoryPieceIndex implements PieceIndex {
    private final NavigableMap<Long, List<Place>> places = new TreeMap<>(Long::compareUnsigned);
    private final Consumer<Runnable> background;
    private State state = State.CLOSED;
    private long maxBytes;
    private long count;
    private int openings;
    private int limit = Integer.MAX_VALUE;
    private UnaryOperator<List<Place>> answers = UnaryOperator.identity();

    /** An opening ends when {@code background} runs its task. */
    public MemoryPieceIndex(Consumer<Runnable> background) {
        this.background = background;
    }

    /** Has every answer pass through the function. */
    public void distort(UnaryOperator<List<Place>> distortion) {
        answers = distortion;
    }

    /** Makes it full at this many places, whatever its size. */
    public void limit(int most) {
        limit = most;
    }

    /** Makes it unusable until it is closed. */
    public void fail() {
        state = State.UNUSABLE;
    }

    @Override
    public void open(long bytes) {
        if (state == State.UNUSABLE || (state != State.CLOSED && bytes == maxBytes)) {
            return;
        }
        if (bytes != maxBytes) {
            drop();
        }
        maxBytes = bytes;
        state = State.OPENING;
        int opening = ++openings;
        background.accept(() -> state = opening == openings && state == State.OPENING ? State.READY : state);
    }

    @Override
    public State state() {
        return state == State.READY && count >= Math.min(limit, maxBytes / PLACE_BYTES) ? State.FULL : state;
    }

    @Override
    public long size() {
        return state == State.UNUSABLE ? 0 : count;
    }

    @Override
    public void add(Place place) {
        if (state() == State.READY) {
            List<Place> sameHash = places.computeIfAbsent(place.hash(), hash -> new ArrayList<>());
            count -= sameHash.size();
            sameHash.removeIf(other -> other.pool() == place.pool() && other.object() == place.object());
            sameHash.add(0, place);
            sameHash.subList(Math.min(sameHash.size(), MAX_PLACES_PER_HASH), sameHash.size())
                    .clear();
            count += sameHash.size();
        }
    }

    @Override
    public List<Place> find(long prefix, int bits) {
        if (state != State.READY || bits < KEY_BITS) {
            return List.of();
        }
        long rest = bits >= Long.SIZE ? 0 : -1L >>> bits;
        return answers.apply(places.subMap(prefix & ~rest, true, prefix | rest, true).values().stream()
                .flatMap(List::stream)
                .toList());
    }

    @Override
    public void clear() {
        if (state == State.READY) {
            drop();
        }
    }

    @Override
    public void close() {
        state = State.CLOSED;
    }

    private void drop() {
        places.clear();
        count = 0;
    }
}
