package io.nacre.bench.pace;

import io.nacre.bench.testbed.Dataset;
import io.nacre.bench.testbed.InFlightWindow;
import io.nacre.bench.testbed.Testbed;
import io.nacre.client.AsyncNacreClient;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Overwrites random objects, 32 at a time, on a thread of its own until it is closed. */
final class BackgroundWriter implements AutoCloseable {
    private static final int IN_FLIGHT = 32;

    /** How many writes had been acknowledged at a moment. */
    record Mark(long writes, long nanos) {
        double rateSince(Mark earlier) {
            return (double) (writes - earlier.writes) * 1e9 / (double) (nanos - earlier.nanos);
        }
    }

    private final AtomicLong acknowledged = new AtomicLong();
    private final CompletableFuture<Void> ended;
    private volatile boolean closed;

    BackgroundWriter(Testbed testbed, long seed) {
        ended = CompletableFuture.runAsync(
                () -> write(testbed, new SplittableRandom(seed)), task -> new Thread(task).start());
    }

    Mark mark() {
        return new Mark(acknowledged.get(), System.nanoTime());
    }

    double rateOver(Duration period) throws InterruptedException {
        Mark start = mark();
        Thread.sleep(period.toMillis());
        return mark().rateSince(start);
    }

    @Override
    public void close() {
        closed = true;
        ended.join();
    }

    private void write(Testbed testbed, SplittableRandom random) {
        AsyncNacreClient client = testbed.cluster().client().async();
        InFlightWindow window = new InFlightWindow(IN_FLIGHT);
        while (!closed) {
            int index = random.nextInt(testbed.data().objects());
            window.submit(
                    () -> client.put(
                            Testbed.POOL, Dataset.name(index), testbed.data().advance(index)),
                    nanos -> acknowledged.incrementAndGet());
        }
        window.drain();
    }
}
