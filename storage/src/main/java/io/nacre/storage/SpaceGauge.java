package io.nacre.storage;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/** Measures a store's space, and between two measurements takes the writes off. */
final class SpaceGauge {
    private static final long RECHECK_NS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final int RECHECKS_UNTIL_FULL = 32;

    private final Database database;
    private final Volume volume;
    private final long capacityBytes;
    private final CallTimer timer;
    private @Nullable Space measured;
    private long measuredAtNs;
    private long writtenBytes;
    private LongSupplier extentBytes = () -> 0;
    private long measuredExtentBytes;

    SpaceGauge(Database database, Volume volume, long capacityBytes, CallTimer timer) {
        this.timer = timer;
        this.database = database;
        this.volume = volume;
        this.capacityBytes = capacityBytes;
    }

    void include(LongSupplier extents) {
        extentBytes = extents;
    }

    void wrote(long bytes) {
        writtenBytes += bytes;
    }

    Space space() {
        long nowNs = System.nanoTime();
        long added = writtenBytes + Math.max(0, extentBytes.getAsLong() - measuredExtentBytes);
        if (measured == null
                || nowNs - measuredAtNs >= RECHECK_NS
                || added > measured.availableBytes() / RECHECKS_UNTIL_FULL) {
            measuredExtentBytes = extentBytes.getAsLong();
            volume.onExtents(measuredExtentBytes);
            measured = measure();
            measuredAtNs = nowNs;
            writtenBytes = 0;
            added = 0;
        }
        return new Space(measured.usedBytes() + added, measured.availableBytes() - added);
    }

    private Space measure() {
        timer.begin("measure", database.dir());
        try {
            Space disk = volume.space(database.unflushedBytes());
            return capacityBytes == Space.UNLIMITED
                    ? disk
                    : Space.of(capacityBytes, capacityBytes - database.storedBytes() - measuredExtentBytes)
                            .tighter(disk);
        } catch (RocksDBException | IOException e) {
            throw database.failure("measure", e);
        } finally {
            timer.end();
        }
    }
}
