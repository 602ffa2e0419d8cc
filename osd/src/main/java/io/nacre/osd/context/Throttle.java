package io.nacre.osd.context;

import io.nacre.wire.Clock;

/** Holds an OSD's background traffic to a rate. A send may overdraw it, and the next waits until that is paid off. */
public final class Throttle {
    private static final double NANOS_PER_SECOND = 1e9;
    private static final double BURST_SECONDS = 0.1;

    private final Clock clock;
    private long bytesPerSecond;
    private double balance;
    private long refilledAt;

    public Throttle(Clock clock) {
        this.clock = clock;
        this.refilledAt = clock.nanoTime();
    }

    /** Zero is no limit. */
    public void setRate(long rate) {
        if (rate != bytesPerSecond) {
            bytesPerSecond = rate;
            balance = 0;
            refilledAt = clock.nanoTime();
        }
    }

    public long rate() {
        return bytesPerSecond;
    }

    public boolean isOpen() {
        if (bytesPerSecond == 0) {
            return true;
        }
        long now = clock.nanoTime();
        double earned = bytesPerSecond * ((now - refilledAt) / NANOS_PER_SECOND);
        balance = Math.min(bytesPerSecond * BURST_SECONDS, balance + earned);
        refilledAt = now;
        return balance >= 0;
    }

    /** A batch size no larger than {@code wanted} that keeps the traffic smooth at this rate. */
    public int portion(int wanted) {
        return bytesPerSecond == 0 ? wanted : (int) Math.max(1, Math.min(wanted, bytesPerSecond * BURST_SECONDS));
    }

    public void spend(long bytes) {
        balance -= (double) bytes;
    }
}
