package io.nacre.protocol.map;

import java.util.List;

/** How short of space an OSD is, from the least to the most. */
public enum Fullness {
    ROOMY,
    /** Operators are warned. */
    NEAR_FULL,
    /** A recovery may only delete from it. */
    BACKFILL_FULL,
    /** Its PGs refuse writes that add data. */
    FULL;

    /** An OSD returns to a lower level only once its free space exceeds the limit by the limit divided by this. */
    private static final int HYSTERESIS_DIVISOR = 5;

    public boolean atLeast(Fullness other) {
        return compareTo(other) >= 0;
    }

    /**
     * The level at which a PG's recovery stops adding data to a target. It is higher for a PG that cannot serve, since
     * no client can delete objects from that PG to make room.
     */
    public static Fullness stoppingRecovery(ClusterMap map, PoolSettings settings, PgState pg) {
        return map.liveCopies(pg) < settings.minSize() ? FULL : BACKFILL_FULL;
    }

    /** The level that follows this one at these figures, by the map's thresholds. */
    public Fullness next(ClusterMap map, long usedBytes, long availableBytes) {
        for (Fullness level : List.of(FULL, BACKFILL_FULL, NEAR_FULL)) {
            double limit = level.freeLimit(map, (double) usedBytes + availableBytes);
            if (availableBytes <= (atLeast(level) ? limit + limit / HYSTERESIS_DIVISOR : limit)) {
                return level;
            }
        }
        return ROOMY;
    }

    /**
     * The free space below which this level begins. A percentage alone would call a large disk full while it has many
     * gigabytes free.
     */
    private double freeLimit(ClusterMap map, double totalBytes) {
        Setting threshold = this == FULL
                ? Setting.FULL_AT
                : this == BACKFILL_FULL ? Setting.BACKFILL_FULL_AT : Setting.NEAR_FULL_AT;
        int floors = this == FULL ? 1 : this == BACKFILL_FULL ? 2 : 3;
        return Math.min(totalBytes * (100 - map.get(threshold)) / 100, (double) floors * map.get(Setting.FULL_FLOOR));
    }
}
