package io.nacre.osd.peer;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectState;
import java.util.List;

/** A copy's answer to a {@link ScrubQuery}. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface ScrubReply {
    /** The drifted leaves and the bad chunks, up to a bound. */
    record Surveyed(List<HashRange> drifts, List<BadChunk> bad) implements ScrubReply {}

    record BadChunk(byte[] name, int index) {}

    /** The objects up to the hash {@code last}. */
    record Inventory(long last, List<byte[]> names, long[] digests) implements ScrubReply {}

    /**
     * One object, as in an {@link ObjectState}.
     *
     * @param intact false if the body is damaged, and so left out
     * @param vouches whether the object's leaf adds up, so that a missing object was deleted and not lost
     */
    record Copy(ObjectState state, boolean intact, boolean vouches) implements ScrubReply {}

    /** The chunks that the copy lacks, as the words of a bit set. */
    record Needs(long[] chunks) implements ScrubReply {}

    /** Those of the chunks that match their checksums. */
    record GoodChunks(List<Chunk> chunks) implements ScrubReply {}

    /** Sent after a sync. */
    record Done(boolean succeeded) implements ScrubReply {}
}
