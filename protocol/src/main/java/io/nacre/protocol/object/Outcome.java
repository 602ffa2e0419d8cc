package io.nacre.protocol.object;

import io.nacre.protocol.monitor.PgReport;
import io.nacre.wire.Payload;
import java.util.List;

/** What a primary says to a request. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface Outcome {
    /** Every acting member has synced the write, or its refusal (rule 1). */
    record Written(WriteResult result) implements Outcome {}

    /** An object; {@code crc} covers all of it, and {@code partCrc} the part that was asked for. */
    record Found(Version version, long size, int crc, byte[] metadata, SystemMetadata system, Payload data, int partCrc)
            implements Outcome {}

    record Released() implements Outcome {}

    /** A page of names in hash order, possibly empty. Unless it is the last, go on from {@code nextHash}. */
    record Names(List<String> names, long nextHash, boolean last) implements Outcome {}

    record Described(PgReport report) implements Outcome {}

    /**
     * A scrub's progress, or its result once it is done.
     *
     * @param complete false if it met more faults than one scrub takes on, so that another is needed
     */
    record Scrubbed(boolean done, boolean complete, long objects, List<ScrubFault> faults) implements Outcome {}

    /** A read failed, or a request is malformed. */
    record Failed(Status status) implements Outcome {}

    /**
     * Ask again shortly, perhaps with a newer map.
     *
     * @param maybeApplied false if this send of a write had no effect
     * @param reason what the PG waits for, in words for a user
     */
    record Retry(boolean maybeApplied, String reason) implements Outcome {}

    /**
     * This send of a write had no effect, but the primary cannot tell whether an earlier send had (rule 7). A client
     * that knows that no earlier send was applied starts afresh under a new id. Otherwise the write's outcome is
     * unknown.
     */
    record Forgotten() implements Outcome {}
}
