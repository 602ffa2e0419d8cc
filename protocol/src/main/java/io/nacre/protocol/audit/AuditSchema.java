package io.nacre.protocol.audit;

import io.nacre.protocol.monitor.AuditResult;
import io.nacre.protocol.monitor.Command;
import io.nacre.wire.Schema;

/** The ids of the types of hash reports. */
public final class AuditSchema {
    public static final Schema SCHEMA = Schema.of(
            270,
            Span.class,
            Topic.Root.class,
            Topic.Buckets.class,
            Topic.Listing.class,
            ToPrimaries.Inquiry.class,
            ToPrimaries.Mark.class,
            ToPrimaries.Repair.class,
            Report.Root.class,
            Report.Buckets.class,
            Report.Listing.class,
            Report.Declined.class,
            Report.Batch.class,
            Command.Audit.class,
            AuditResult.class,
            AuditResult.Mismatch.class,
            AuditResult.Skipped.class);

    private AuditSchema() {}
}
