package io.nacre.osd.peer;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectState;
import io.nacre.protocol.monitor.ScrubStamp;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a scrub or a repair asks of a copy. Each gets one {@link ScrubReply}. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface ScrubQuery {
    /** Recomputes the leaves over a range, and if deep, reads every chunk. Answered with {@link ScrubReply.Surveyed}. */
    record Survey(HashRange range, boolean deep) implements ScrubQuery {}

    /** Answered with {@link ScrubReply.Inventory}. */
    record ListRange(HashRange range) implements ScrubQuery {}

    /** Answered with {@link ScrubReply.Copy}. */
    record Probe(byte[] name) implements ScrubQuery {}

    /** Answered with {@link ScrubReply.Needs}. */
    record Offer(byte[] name, byte[] manifest) implements ScrubQuery {}

    /** Answered with {@link ScrubReply.GoodChunks}. */
    record Fetch(byte[] name, int[] indexes) implements ScrubQuery {}

    /** Good chunks, to replace bad ones or to stage for a restore. Answered with {@link ScrubReply.Done}, like the rest. */
    record Heal(byte[] name, List<Chunk> chunks) implements ScrubQuery {}

    record Restore(ObjectState object) implements ScrubQuery {}

    /** Ends the job: resets the leaves that its survey found drifted, if told to, and keeps the stamp. */
    record Conclude(boolean mend, @Nullable ScrubStamp stamp) implements ScrubQuery {}
}
