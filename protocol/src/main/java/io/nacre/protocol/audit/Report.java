package io.nacre.protocol.audit;

import io.nacre.wire.Message;
import java.util.List;

/** What one member held at a mark. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface Report {
    int mark();

    /** {@code objects} is negative while the copy counts them again. */
    record Root(int mark, long root, long objects, int height) implements Report {}

    record Buckets(int mark, long[] hashes) implements Report {}

    /** The objects of the spans, up to the hash {@code last}. */
    record Listing(int mark, long last, List<byte[]> names, long[] digests) implements Report {}

    /** The PG does not serve in that interval, or its tree no longer has that level. */
    record Declined(int mark) implements Report {}

    /** All that one OSD has to report in one duty cycle. */
    record Batch(int osd, long round, List<Report> reports) implements Message {}
}
