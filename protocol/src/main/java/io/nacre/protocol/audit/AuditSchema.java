package io.nacre.protocol.audit;

import io.nacre.protocol.monitor.AuditResult;
import io.nacre.protocol.monitor.Command;
import io.nacre.wire.Schema;

/** The ids of the types of hash reports. */
public final class AuditSchema {
    public static final Schema SCHEMA = Schema.of(
            270,
            Span.class,
            AuditTopic.Root.class,
            AuditTopic.Buckets.class,
            AuditTopic.Listing.class,
            AuditRequest.Inquiry.class,
            AuditRequest.Mark.class,
            AuditRequest.Repair.class,
            AuditReport.Root.class,
            AuditReport.Buckets.class,
            AuditReport.Listing.class,
            AuditReport.Declined.class,
            AuditReport.Batch.class,
            Command.Audit.class,
            AuditResult.class,
            AuditResult.Mismatch.class,
            AuditResult.Skipped.class);

    private AuditSchema() {}
}
