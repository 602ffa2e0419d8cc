package io.nacre.osd.context;

import io.nacre.protocol.monitor.RecoveryRecord;

/** What an OSD has done since it started. Only the node's thread may touch it. */
@SuppressWarnings("EnumOrdinal")
public final class OsdCounters {
    /** Those about recovery count the finished recoveries that this OSD led. */
    public enum Count {
        READS,
        WRITES,
        MISDIRECTED,
        REPOPS,
        RECOVERIES,
        RECOVERY_NANOS,
        EXAMINED,
        PUSHED,
        DELETED,
        DISCOVERY_BYTES,
        DATA_BYTES
    }

    private final long[] counts = new long[Count.values().length];

    public void add(Count count, long amount) {
        counts[count.ordinal()] += amount;
    }

    public void onRecovered(RecoveryRecord record) {
        add(Count.RECOVERIES, 1);
        add(Count.RECOVERY_NANOS, record.nanos());
        add(Count.EXAMINED, record.examined());
        add(Count.PUSHED, record.pushed());
        add(Count.DELETED, record.deleted());
        add(Count.DISCOVERY_BYTES, record.discoveryBytes());
        add(Count.DATA_BYTES, record.dataBytes());
    }

    public long get(Count count) {
        return counts[count.ordinal()];
    }
}
