package io.nacre.storage;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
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

    SpaceGauge(Database database, Volume volume, long capacityBytes, CallTimer timer) {
        this.timer = timer;
        this.database = database;
        this.volume = volume;
        this.capacityBytes = capacityBytes;
    }

    void wrote(long bytes) {
        writtenBytes += bytes;
    }

    Space space() {
        long nowNs = System.nanoTime();
        if (measured == null
                || nowNs - measuredAtNs >= RECHECK_NS
                || writtenBytes > measured.availableBytes() / RECHECKS_UNTIL_FULL) {
            measured = measure();
            measuredAtNs = nowNs;
            writtenBytes = 0;
        }
        return new Space(measured.usedBytes() + writtenBytes, measured.availableBytes() - writtenBytes);
    }

    private Space measure() {
        timer.begin("measure", database.dir());
        try {
            Space disk = volume.space(database.unflushedBytes());
            return capacityBytes == Space.UNLIMITED
                    ? disk
                    : Space.of(capacityBytes, capacityBytes - database.storedBytes())
                            .tighter(disk);
        } catch (RocksDBException | IOException e) {
            throw database.failure("measure", e);
        } finally {
            timer.end();
        }
    }
}
