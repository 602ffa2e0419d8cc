package io.nacre.protocol.map;

/**
 * What an operator can set on a pool.
 *
 * @param treeHeight 0 to 24, or {@link #AUTO_HEIGHT}
 * @param logEntries how far back log recovery reaches
 * @param chunkSize the unit in which new objects are stored and checksummed
 */
public record PoolSettings(
        int pgs, int size, int minSize, int treeHeight, int logEntries, BackfillMethod backfill, int chunkSize) {
    public static final int AUTO_HEIGHT = -1;
    public static final int MAX_LOG_ENTRIES = 1_000_000;
    public static final int MIN_CHUNK_SIZE = 4 << 10;
    public static final int MAX_CHUNK_SIZE = 4 << 20;
    public static final PoolSettings DEFAULTS =
            new PoolSettings(8, 3, 2, AUTO_HEIGHT, 3000, BackfillMethod.MERKLE, 64 << 10);

    public int pgBits() {
        return Integer.numberOfTrailingZeros(pgs);
    }
}
