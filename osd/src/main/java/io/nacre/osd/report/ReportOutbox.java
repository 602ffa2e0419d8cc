package io.nacre.osd.report;

import io.nacre.osd.context.ReportSink;
import io.nacre.protocol.audit.Report;
import io.nacre.wire.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Gathers the reports of one duty cycle into one message: small, and with no timer to wait for. */
public final class ReportOutbox implements ReportSink {
    private final int osd;
    private final Consumer<Message> monitor;
    private final List<Report> waiting = new ArrayList<>();
    private long round;

    public ReportOutbox(int osd, Consumer<Message> monitor) {
        this.osd = osd;
        this.monitor = monitor;
    }

    @Override
    public void add(long ofRound, Report report) {
        if (ofRound != round) {
            flush();
            round = ofRound;
        }
        waiting.add(report);
        if (report instanceof Report.Listing) {
            flush(); // A page is large enough to go alone.
        }
    }

    public void flush() {
        if (!waiting.isEmpty()) {
            monitor.accept(new Report.Batch(osd, round, List.copyOf(waiting)));
            waiting.clear();
        }
    }
}
