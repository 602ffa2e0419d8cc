package io.nacre.protocol.monitor;

import io.nacre.protocol.map.Fullness;

/** An OSD's disk or configured capacity, and what the OSD makes of it. */
public record DiskUsage(long usedBytes, long availableBytes, Fullness fullness) {
    /** Rounded down. */
    public int percent() {
        return (int) (100.0 * usedBytes / Math.max(1, (double) usedBytes + availableBytes));
    }
}
