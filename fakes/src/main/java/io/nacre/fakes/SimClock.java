package io.nacre.fakes;

import io.nacre.wire.Clock;

/** A process's clock: its own origin, and a rate that may be off. */
final class SimClock implements Clock {
    private static final long WALL_ORIGIN_MILLIS = 1_700_000_000_000L;

    private final SimWorld world;
    private long readingNs;
    private long readAtNs;
    private double drift;

    SimClock(SimWorld world) {
        this.world = world;
    }

    @Override
    public long nanoTime() {
        long elapsedNs = world.nowNs() - readAtNs;
        return readingNs + elapsedNs + (long) (elapsedNs * drift);
    }

    @Override
    public long wallMillis() {
        return WALL_ORIGIN_MILLIS + world.nowNs() / 1_000_000;
    }

    /** Any origin, negative ones too, but far enough from the ends of the range that no run wraps around. */
    void reset() {
        readingNs = world.chance().nextLong() >> 2;
        readAtNs = world.nowNs();
    }

    void setDrift(double drift) {
        readingNs = nanoTime();
        readAtNs = world.nowNs();
        this.drift = drift;
    }
}
