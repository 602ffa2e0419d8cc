package io.nacre.protocol.map;

import java.util.List;

/**
 * How far an OSD's store has come in one of its boots.
 *
 * @param boot the random identity of the process
 * @param counter rises after writes, and is synced before anyone is told of it
 */
public record StoreProgress(long boot, long counter) {
    /** The counter of a boot of release 0.1, which kept none. Any state of the store has reached it. */
    public static final long UNRECORDED = -1;

    /** Whether a store that remembers these boots has come this far, on the same branch (rule 12). */
    public boolean isReachedBy(List<StoreProgress> boots) {
        return counter == UNRECORDED || boots.stream().anyMatch(each -> each.boot == boot && each.counter >= counter);
    }
}
