package io.nacre.osd.context;

import io.nacre.osd.delta.IndexedPieces;
import io.nacre.osd.peer.OsdConnections;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.wire.Clock;
import java.util.function.Consumer;

/**
 * What every PG on an OSD shares.
 *
 * @param monitor sends to the leading monitor, or drops the message if there is none
 * @param reportSoon has the PGs' reports sent without waiting for the next heartbeat
 * @param stepOut has the OSD marked down, after which it boots again
 * @param wake gives a PG a turn in the next cycle
 */
public record OsdContext(
        int id,
        Clock clock,
        OsdLimits limits,
        OsdConnections peers,
        RecoveryBudget pace,
        SpaceMonitor space,
        Throttle scrubThrottle,
        Reservations scrubSlot,
        ClientMemory memory,
        IndexedPieces pieces,
        OsdCounters activity,
        Consumer<FromOsd> monitor,
        AuditReportSink hashReports,
        Runnable reportSoon,
        Runnable stepOut,
        Consumer<PgId> wake) {
    public long now() {
        return clock.nanoTime();
    }

    /** How many log entries a copy keeps: enough for log recovery, and for retries whatever the pool says. */
    public int logLength(PoolSettings settings) {
        return Math.max(limits.idsKept(), settings.logEntries());
    }
}
