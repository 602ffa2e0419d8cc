package io.nacre.protocol.audit;

import io.nacre.wire.Message;
import java.util.List;

/** What one member held at a mark. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface AuditReport {
    int mark();

    /** {@code objects} is negative while the copy counts them again. */
    record Root(int mark, long root, long objects, int height) implements AuditReport {}

    record Buckets(int mark, long[] hashes) implements AuditReport {}

    /** The objects of the spans, up to the hash {@code last}. */
    record Listing(int mark, long last, List<byte[]> names, long[] digests) implements AuditReport {}

    /** The PG does not serve in that interval, or its tree no longer has that level. */
    record Declined(int mark) implements AuditReport {}

    /** All that one OSD has to report in one duty cycle. */
    record Batch(int osd, long audit, List<AuditReport> reports) implements Message {}
}
