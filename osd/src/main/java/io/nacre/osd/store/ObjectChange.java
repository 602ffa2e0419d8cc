package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.wire.Payload;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a write does to a store, as the primary worked it out. Applying one needs no data but what it carries. */
public sealed interface ObjectChange {
    /** Changes no object. A refusal or the start of an upload is only logged. */
    record None() implements ObjectChange {}

    record Remove() implements ObjectChange {}

    /** Makes the object a small one with this data. */
    record Small(ObjectMeta meta, Payload data) implements ObjectChange {}

    /**
     * Makes the object a large one.
     *
     * @param prior the version whose other chunks stay, which the store must hold; null if none stay
     * @param staged the chunks that an upload has staged for it
     */
    record Large(
            ObjectMeta meta,
            @Nullable Version prior,
            List<Chunk> chunks,
            @Nullable StagedRun staged) implements ObjectChange {}

    /** Stores chunks where no reader sees them. */
    record Stage(List<Chunk> chunks) implements ObjectChange {}

    record Unstage(Version upload) implements ObjectChange {}

    /** Consecutive chunks with one stamp. */
    record StagedRun(Version stamp, int first, int count) {}
}
