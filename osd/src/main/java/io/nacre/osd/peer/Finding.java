package io.nacre.osd.peer;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectState;
import java.util.List;

/** A copy's answer to a {@link Question}. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface Finding {
    /** The drifted leaves and the bad chunks, up to a bound. */
    record Surveyed(List<HashRange> drifts, List<BadChunk> bad) implements Finding {}

    record BadChunk(byte[] name, int index) {}

    /** The objects up to the hash {@code last}. */
    record Inventory(long last, List<byte[]> names, long[] digests) implements Finding {}

    /**
     * One object, as in an {@link ObjectState}.
     *
     * @param intact false if the body is damaged, and so left out
     * @param vouches whether the object's leaf adds up, so that its absence would be no accident
     */
    record Copy(ObjectState state, boolean intact, boolean vouches) implements Finding {}

    /** The chunks that the copy lacks, as the words of a bit set. */
    record Needs(long[] chunks) implements Finding {}

    /** Those of the chunks that match their checksums. */
    record GoodChunks(List<Chunk> chunks) implements Finding {}

    /** Sent after a sync. */
    record Done(boolean succeeded) implements Finding {}
}
