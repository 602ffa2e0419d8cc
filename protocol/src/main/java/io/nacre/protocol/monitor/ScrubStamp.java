package io.nacre.protocol.monitor;

/**
 * When a PG was last scrubbed, in wall-clock milliseconds or 0 for never, and what that left unrepaired.
 *
 * @param sinceMillis when its schedule began
 * @param deepFaults faults of data, which only another deep scrub can clear
 */
public record ScrubStamp(long sinceMillis, long shallowMillis, long deepMillis, int shallowFaults, int deepFaults) {
    public static final ScrubStamp NEVER = new ScrubStamp(0, 0, 0, 0, 0);

    /** The stamp of two PGs as one: the older times, and all the faults. */
    public ScrubStamp merge(ScrubStamp other) {
        return new ScrubStamp(
                Math.min(sinceMillis, other.sinceMillis),
                Math.min(shallowMillis, other.shallowMillis),
                Math.min(deepMillis, other.deepMillis),
                shallowFaults + other.shallowFaults,
                deepFaults + other.deepFaults);
    }

    public int faults() {
        return shallowFaults + deepFaults;
    }
}
