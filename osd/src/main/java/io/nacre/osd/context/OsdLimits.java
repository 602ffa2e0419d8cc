package io.nacre.osd.context;

import io.nacre.osd.store.ChunkEraser;
import io.nacre.protocol.map.PoolSettings;
import java.util.concurrent.TimeUnit;

/**
 * The OSD's bounds.
 *
 * @param idsKept how many of a PG's latest writes a retry can be recognised among; more than {@code windowWrites}
 * @param windowWrites a PG's writes that may be unacknowledged at once, like {@code windowBytes}
 * @param sliceObjects the objects in one listing, one part of the log, or one step of a tree scan
 * @param maxFaults the faults of a kind that one scrub takes on; the rest are left to the next
 * @param levelsPerRound how far a descent goes down in each round trip; the first goes twice as far
 * @param pushBytes the size of one push
 * @param pushWindowBytes pushed bytes that a target may not have synced yet
 * @param treeBudgetBytes the memory for all the OSD's trees, shared evenly; it caps their height
 * @param uploadIdleNanos how long an upload may pause before it is aborted
 * @param clientBytes the memory that all clients share for unanswered writes, and again for replies
 */
public record OsdLimits(
        int idsKept,
        int windowWrites,
        int windowBytes,
        int sliceObjects,
        int maxFaults,
        int levelsPerRound,
        int pushBytes,
        int pushWindowBytes,
        long treeBudgetBytes,
        long uploadIdleNanos,
        int clientBytes,
        ChunkEraser.Pace erasing) {
    public static final OsdLimits DEFAULTS = new OsdLimits(
            4096,
            1024,
            12 << 20,
            1024,
            1000,
            4,
            1 << 20,
            8 << 20,
            Runtime.getRuntime().maxMemory() / 3,
            TimeUnit.MINUTES.toNanos(10),
            24 << 20,
            ChunkEraser.Pace.DEFAULT);

    /** So small that a few dozen objects meet every bound, and so slow to erase that chunks return meanwhile. */
    public static final OsdLimits TINY = new OsdLimits(
            24,
            8,
            48 << 10,
            4,
            4,
            1,
            4 << 10,
            12 << 10,
            1 << 20,
            TimeUnit.SECONDS.toNanos(2),
            32 << 10,
            new ChunkEraser.Pace(2, 24, TimeUnit.MILLISECONDS.toNanos(100)));

    /** How many log entries a copy keeps: enough for log recovery, and for retries whatever the pool says (rule 7). */
    public int logLength(PoolSettings settings) {
        return Math.max(idsKept, settings.logEntries());
    }
}
