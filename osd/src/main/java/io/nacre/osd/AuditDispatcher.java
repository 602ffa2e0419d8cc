package io.nacre.osd;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.replication.Pg;
import io.nacre.osd.report.AuditOutbox;
import io.nacre.osd.store.HashRange;
import io.nacre.protocol.audit.AuditReport;
import io.nacre.protocol.audit.AuditRequest;

/** Hands the monitor's part of an audit to the PGs that it concerns. */
final class AuditDispatcher {
    private AuditDispatcher() {}

    static void dispatch(AuditRequest message, PgTable pgs, AuditOutbox reports) {
        if (message instanceof AuditRequest.Inquiry inquiry) {
            for (AuditRequest.Mark mark : inquiry.marks()) {
                Pg pg = pgs.wake(mark.pg());
                if (pg == null
                        || !pg.mark(
                                mark.interval(),
                                new PrimaryMessage.Mark(inquiry.audit(), mark.number(), mark.topic()))) {
                    reports.add(inquiry.audit(), new AuditReport.Declined(mark.number()));
                }
            }
        } else if (message instanceof AuditRequest.Repair repair) {
            Pg pg = pgs.wake(repair.pg());
            if (pg != null) {
                repair.spans().forEach(span -> pg.repair(repair.interval(), new HashRange(span.first(), span.last())));
            }
        }
    }
}
