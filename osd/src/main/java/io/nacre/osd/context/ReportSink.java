package io.nacre.osd.context;

import io.nacre.protocol.audit.Report;

/** Takes hash reports for the monitor. */
public interface ReportSink {
    void add(long round, Report report);
}
