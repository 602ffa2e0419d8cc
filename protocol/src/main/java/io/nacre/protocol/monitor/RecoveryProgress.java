package io.nacre.protocol.monitor;

import java.util.BitSet;
import java.util.List;

/**
 * Where a running recovery stands.
 *
 * @param dirty the words of a bit set over {@link #CELLS} equal parts of the PG's hash space. A part is set while the
 *     primary has something there to compare, list or send
 */
public record RecoveryProgress(RecoveryRecord.Method method, long examined, long pushed, List<Long> dirty) {
    public static final int CELL_BITS = 10;
    public static final int CELLS = 1 << CELL_BITS;

    public RecoveryProgress {
        if (dirty.size() > CELLS / Long.SIZE) {
            throw new IllegalArgumentException(dirty.size() + " words are too many for " + CELLS + " cells");
        }
    }

    public BitSet dirtyCells() {
        return BitSet.valueOf(dirty.stream().mapToLong(Long::longValue).toArray());
    }
}
