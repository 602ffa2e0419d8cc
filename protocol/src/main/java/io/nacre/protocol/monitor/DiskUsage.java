package io.nacre.protocol.monitor;

import io.nacre.protocol.map.Fullness;

/** The used and free space of an OSD's disk or configured capacity, and how full the OSD considers itself. */
public record DiskUsage(long usedBytes, long availableBytes, Fullness fullness) {
    /** Rounded down. */
    public int percent() {
        return (int) (100.0 * usedBytes / Math.max(1, (double) usedBytes + availableBytes));
    }
}
