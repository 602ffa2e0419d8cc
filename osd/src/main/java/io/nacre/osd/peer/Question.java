package io.nacre.osd.peer;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectState;
import io.nacre.protocol.monitor.ScrubStamp;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a scrub or a repair asks of a copy. Each gets one {@link Finding}. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface Question {
    /** Recomputes the leaves over a range, and if deep, reads every chunk. Answered with {@link Finding.Surveyed}. */
    record Survey(HashRange range, boolean deep) implements Question {}

    /** Answered with {@link Finding.Inventory}. */
    record ListRange(HashRange range) implements Question {}

    /** Answered with {@link Finding.Copy}. */
    record Probe(byte[] name) implements Question {}

    /** Answered with {@link Finding.Needs}. */
    record Offer(byte[] name, byte[] manifest) implements Question {}

    /** Answered with {@link Finding.GoodChunks}. */
    record Fetch(byte[] name, int[] indexes) implements Question {}

    /** Good chunks, to replace bad ones or to stage for a restore. Answered with {@link Finding.Done}, like the rest. */
    record Heal(byte[] name, List<Chunk> chunks) implements Question {}

    record Restore(ObjectState object) implements Question {}

    /** Ends the job: resets the leaves that its survey found drifted, if told to, and keeps the stamp. */
    record Conclude(boolean mend, @Nullable ScrubStamp stamp) implements Question {}
}
