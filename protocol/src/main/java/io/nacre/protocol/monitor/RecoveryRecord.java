package io.nacre.protocol.monitor;

import io.nacre.protocol.map.PgId;

/**
 * A finished recovery of one copy.
 *
 * @param examined metadata records that the primary listed
 * @param searchRounds the longest chain of round trips spent on comparing trees, the closing comparison aside
 * @param nanos from the end of peering until the target was durable with an equal root
 */
public record RecoveryRecord(
        String pool,
        PgId pg,
        int target,
        Method method,
        long held,
        long examined,
        long pushed,
        long deleted,
        long discoveryBytes,
        long dataBytes,
        int searchRounds,
        long nanos,
        DeltaRecord delta) {
    /** How the differences were found. */
    public enum Method {
        LOG,
        MERKLE,
        FULL
    }
}
