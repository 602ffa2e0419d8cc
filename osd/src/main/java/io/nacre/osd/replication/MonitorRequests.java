package io.nacre.osd.replication;

import io.nacre.osd.context.MonitorReporter;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.wire.Clock;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** What a primary needs of the monitor. Only a new interval answers such a request, so each is repeated until then. */
final class MonitorRequests {
    private static final long REPEAT_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final Clock clock;
    private final MonitorReporter monitor;
    private List<FromOsd> sent = List.of();
    private long sentAt;

    MonitorRequests(Clock clock, MonitorReporter monitor) {
        this.clock = clock;
        this.monitor = monitor;
    }

    /** Sends the requests if they are new, or due again. */
    void update(List<FromOsd> requests) {
        if (!requests.equals(sent) || clock.nanoTime() - sentAt >= REPEAT_NANOS) {
            sent = requests;
            sentAt = clock.nanoTime();
            requests.forEach(monitor::send);
        }
    }

    void reportSoon() {
        monitor.reportSoon();
    }
}
