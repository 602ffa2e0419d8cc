package io.nacre.osd;

import io.nacre.osd.context.ReportSink;
import io.nacre.osd.peer.Order;
import io.nacre.osd.replication.Pg;
import io.nacre.osd.store.HashRange;
import io.nacre.protocol.audit.Report;
import io.nacre.protocol.audit.ToPrimaries;

/** Hands the monitor's part of an audit to the PGs that it concerns. */
final class Inquiries {
    private Inquiries() {}

    static void dispatch(ToPrimaries message, PgTable pgs, ReportSink reports) {
        if (message instanceof ToPrimaries.Inquiry inquiry) {
            for (ToPrimaries.Mark mark : inquiry.marks()) {
                Pg pg = pgs.wake(mark.pg());
                if (pg == null
                        || !pg.mark(mark.interval(), new Order.Mark(inquiry.round(), mark.number(), mark.topic()))) {
                    reports.add(inquiry.round(), new Report.Declined(mark.number()));
                }
            }
        } else if (message instanceof ToPrimaries.Repair repair) {
            Pg pg = pgs.wake(repair.pg());
            if (pg != null) {
                repair.spans().forEach(span -> pg.repair(repair.interval(), new HashRange(span.first(), span.last())));
            }
        }
    }
}
