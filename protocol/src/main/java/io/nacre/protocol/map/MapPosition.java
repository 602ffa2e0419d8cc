package io.nacre.protocol.map;

/**
 * Names one map among all that a cluster's monitors may have made. An epoch alone is not enough, since a monitor that
 * was restored from a backup uses old epochs again (rule 11).
 *
 * @param leadership the random id of the leadership that made the map, or 0 if release 0.1 did
 */
public record MapPosition(long generation, int epoch, long leadership) {
    /** Before any map. */
    public static final MapPosition NONE = new MapPosition(0, 0, 0);
}
