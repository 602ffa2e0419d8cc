package io.nacre.bench.chaos;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;

/** One direction between two processes. Faults may overlap on it, and the worst one rules. */
final class RelayLink {
    /** A datagram is lost with probability {@code loss}; the others wait between half the delay and all of it. */
    record Impairment(double loss, int delayMillis) {
        static final Impairment CUT = new Impairment(1, 0);
    }

    final AtomicLong dropped = new AtomicLong();
    final AtomicLong delayed = new AtomicLong();
    private final List<Impairment> impairments = new ArrayList<>();
    private long rate;
    private long freeAt;

    /** Datagrams queue up behind a link of this many bytes a second. */
    synchronized void limit(long bytesPerSecond) {
        rate = bytesPerSecond;
        freeAt = System.nanoTime();
    }

    synchronized void impair(Impairment impairment) {
        impairments.add(impairment);
    }

    synchronized void repair(Impairment impairment) {
        impairments.remove(impairment);
        notifyAll();
    }

    /** TCP repairs loss by itself, so only a cut holds a stream up. */
    synchronized void awaitUncut() throws InterruptedException {
        while (impairments.contains(Impairment.CUT)) {
            wait();
        }
    }

    /** The nanoseconds that the next records of a TCP stream wait. */
    synchronized long streamDelay() {
        long delay = TimeUnit.MILLISECONDS.toNanos(
                impairments.stream().mapToInt(Impairment::delayMillis).max().orElse(0));
        return delay == 0 ? 0 : ThreadLocalRandom.current().nextLong(delay / 2, delay);
    }

    /** The nanoseconds that the next datagram waits, or nothing if it is lost. */
    synchronized OptionalLong fate(int bytes, long nowNanos) {
        RandomGenerator random = ThreadLocalRandom.current();
        long delay = 0;
        for (Impairment impairment : impairments) {
            if (random.nextDouble() < impairment.loss()) {
                dropped.incrementAndGet();
                return OptionalLong.empty();
            }
            delay = Math.max(delay, TimeUnit.MILLISECONDS.toNanos(impairment.delayMillis()));
        }
        long queued = 0;
        if (rate > 0) {
            queued = Math.max(0, freeAt - nowNanos) + 1 + TimeUnit.SECONDS.toNanos(bytes) / rate;
            freeAt = nowNanos + queued;
        }
        if (delay == 0) {
            return OptionalLong.of(queued);
        }
        delayed.incrementAndGet();
        return OptionalLong.of(queued + random.nextLong(delay / 2, delay));
    }
}
