package io.nacre.osd.report;

import io.nacre.protocol.audit.AuditReport;
import io.nacre.wire.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Gathers the reports of one duty cycle into one message: small, and with no timer to wait for. */
public final class AuditOutbox {
    private final int osd;
    private final Consumer<Message> monitor;
    private final List<AuditReport> waiting = new ArrayList<>();
    private long audit;

    public AuditOutbox(int osd, Consumer<Message> monitor) {
        this.osd = osd;
        this.monitor = monitor;
    }

    public void add(long ofAudit, AuditReport report) {
        if (ofAudit != audit) {
            flush();
            audit = ofAudit;
        }
        waiting.add(report);
        if (report instanceof AuditReport.Listing) {
            flush(); // A page is large enough to go alone.
        }
    }

    public void flush() {
        if (!waiting.isEmpty()) {
            monitor.accept(new AuditReport.Batch(osd, audit, List.copyOf(waiting)));
            waiting.clear();
        }
    }
}
