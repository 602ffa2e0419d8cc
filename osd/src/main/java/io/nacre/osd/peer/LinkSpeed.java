package io.nacre.osd.peer;

import java.util.concurrent.TimeUnit;

/**
 * How fast bytes reach one OSD, measured by timing a few real pushes, one at a time. A disturbance mostly makes a sample
 * slower, but a busy moment on either side makes it faster, so the second best counts.
 */
public final class LinkSpeed {
    /** Bytes a second at which measuring stops, since nothing depends on how much faster the link is. */
    public static final double FAST = 40e6;

    private static final int FIRST_SAMPLE_BYTES = 16 << 10;
    private static final int MAX_SAMPLES = 6;

    /** A sample this short says more about the latency than about the speed, so the next one is larger. */
    private static final long SHORT_NANOS = TimeUnit.MILLISECONDS.toNanos(8);

    /**
     * An idle OSD may sleep this long before it sees a sample. It is subtracted from large samples only, since it would
     * distort a small one.
     */
    private static final long PARK_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private static final int LARGE_SAMPLE_BYTES = 64 << 10;

    private static final long ENOUGH_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** A figure holds for this long, plus {@link #LIFE_FACTOR} times as long as it took to measure. */
    private static final long LIFE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final int LIFE_FACTOR = 40;

    private double bytesPerSecond;
    private long expiresAt;
    private int samples;
    private int sampleBytes = FIRST_SAMPLE_BYTES;
    private long spentNanos;
    private double best;
    private double secondBest;

    public boolean isKnown(long now) {
        return bytesPerSecond > 0 && now - expiresAt < 0;
    }

    /** The last figure, or 0. */
    public double bytesPerSecond() {
        return bytesPerSecond;
    }

    public int sampleBytes() {
        return sampleBytes;
    }

    public void onSample(long bytes, long nanos, long now) {
        double speed = (double) bytes * 1e9 / Math.max(1, nanos - (bytes < LARGE_SAMPLE_BYTES ? 0 : PARK_NANOS));
        secondBest = Math.max(secondBest, Math.min(best, speed));
        best = Math.max(best, speed);
        spentNanos += nanos;
        sampleBytes *= nanos < SHORT_NANOS ? 4 : 1;
        if (++samples == MAX_SAMPLES || secondBest >= FAST || spentNanos >= ENOUGH_NANOS) {
            bytesPerSecond = samples == 1 ? best : secondBest;
            expiresAt = now + LIFE_NANOS + LIFE_FACTOR * spentNanos;
            samples = 0;
            sampleBytes = FIRST_SAMPLE_BYTES;
            spentNanos = 0;
            best = 0;
            secondBest = 0;
        }
    }
}
