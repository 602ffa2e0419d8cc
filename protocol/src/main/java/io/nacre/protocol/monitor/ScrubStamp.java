package io.nacre.protocol.monitor;

/**
 * When a PG was last scrubbed, in wall-clock milliseconds or 0 for never, and what that left unrepaired.
 *
 * @param sinceMillis when its schedule began
 * @param deepFaults faults of data, which only another deep scrub can clear
 */
public record ScrubStamp(long sinceMillis, long shallowMillis, long deepMillis, int shallowFaults, int deepFaults) {
    public static final ScrubStamp NEVER = new ScrubStamp(0, 0, 0, 0, 0);

    public int faults() {
        return shallowFaults + deepFaults;
    }
}
