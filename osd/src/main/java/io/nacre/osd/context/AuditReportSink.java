package io.nacre.osd.context;

import io.nacre.protocol.audit.AuditReport;

/** Takes hash reports for the monitor. */
public interface AuditReportSink {
    void add(long audit, AuditReport report);
}
