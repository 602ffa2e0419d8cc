package io.nacre.osd.context;

import io.nacre.protocol.monitor.FromOsd;

/** How a PG reaches the monitors. */
public interface MonitorReporter {
    /** Sends to the leading monitor, or drops the message if there is none. */
    void send(FromOsd message);

    /** Has the PGs' reports sent without waiting for the next heartbeat. */
    void reportSoon();

    /** Has this OSD marked down. It boots again some seconds later. */
    void stepOut();
}
