package io.nacre.bench.chaos;

import io.nacre.protocol.map.PoolSettings;

/**
 * How large the objects of {@code bench chaos} get.
 *
 * @param largeNames the large objects of each pool
 * @param largeOneIn how seldom an operation is on one of them
 * @param largeBytes the most that one write to them carries
 * @param recoveryRate slow enough for faults to land inside a recovery
 */
record ChaosScale(int chunkSize, int largeNames, int largeOneIn, int largeBytes, String recoveryRate) {
    static final ChaosScale SMALL = new ChaosScale(PoolSettings.MIN_CHUNK_SIZE, 1, 200, 5 << 18, "1MiB");
    static final ChaosScale LARGE = new ChaosScale(PoolSettings.DEFAULTS.chunkSize(), 8, 30, 6 << 20, "64MiB");
}
