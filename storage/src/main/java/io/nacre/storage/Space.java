package io.nacre.storage;

/** What is taken of a store's disk or configured capacity, and what is left for new data. */
public record Space(long usedBytes, long availableBytes) {
    /** As a capacity: none is configured. */
    public static final long UNLIMITED = Long.MAX_VALUE;

    public static Space of(long totalBytes, long availableBytes) {
        long available = Math.max(0, Math.min(totalBytes, availableBytes));
        return new Space(totalBytes - available, available);
    }

    Space tighter(Space other) {
        return other.availableBytes < availableBytes ? other : this;
    }
}
