package io.nacre.protocol.object;

/**
 * A write's place in its placement group's history. The counter rises by one with each write; the interval tells apart
 * writes that different primaries gave the same counter.
 */
public record Version(int interval, long counter) implements Comparable<Version> {
    /** Before any write. As a condition: the object must not exist. */
    public static final Version ZERO = new Version(0, 0);

    @Override
    public int compareTo(Version other) {
        return interval != other.interval
                ? Integer.compare(interval, other.interval)
                : Long.compare(counter, other.counter);
    }

    @Override
    public String toString() {
        return interval + "." + counter;
    }
}
