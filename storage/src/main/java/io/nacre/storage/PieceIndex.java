package io.nacre.storage;

import java.util.List;

/**
 * A cache of where an OSD's objects hold which pieces. Whatever it says may be out of date or wrong, so a piece is
 * checked when it is read. No call blocks or fails: an index that is not open is empty. One thread uses it.
 */
public interface PieceIndex extends AutoCloseable {
    /** The shortest prefix that can be looked up. */
    int KEY_BITS = 20;

    /** What one place costs of the index's size, with all overhead. */
    int PLACE_BYTES = 64;

    /** The places kept for one hash. The latest stay. */
    int MAX_PLACES_PER_HASH = 3;

    enum State {
        CLOSED,
        OPENING,
        READY,
        /** It answers, but takes no more. */
        FULL,
        /** It has said why in the log, and stays empty for the life of the process. */
        UNUSABLE
    }

    /**
     * Where a piece was seen.
     *
     * @param hash the first 64 bits of the piece's hash
     * @param object the hash of the object's name
     */
    record Place(long hash, int pool, long object, long offset) {}

    /** Starts to open it, unless it has been opened with this size. What was stored under another size is dropped. */
    void open(long maxBytes);

    State state();

    /** The places held. Before it is open, the most that its stored form may hold: 0 if there is none. */
    long size();

    /** Does nothing unless it is {@link State#READY}. An earlier place of that hash in the same object is replaced. */
    void add(Place place);

    /** The places whose hashes start with the top {@code bits} bits of {@code prefix}, latest first. */
    List<Place> find(long prefix, int bits);

    /** Empties an open index, which may be {@link State#OPENING} again for a while. */
    void clear();

    @Override
    void close();
}
