package io.nacre.bench.load;

import io.nacre.client.NacreClient;
import io.nacre.client.NacreException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** One request at a time on objects of its own, so it knows what each must hold. */
final class SerialLoad {
    private static final long UNKNOWN = 0;

    private final NacreClient client;
    private final String pool;
    private final List<String> names;
    private final int size;
    private final SplittableRandom random = new SplittableRandom();
    /** What generates each object's last acknowledged bytes. */
    private final long[] seeds;

    private volatile boolean stopped;
    private long failed;
    private @Nullable String firstFailure;

    SerialLoad(NacreClient client, String pool, List<String> names, int size) {
        this.client = client;
        this.pool = pool;
        this.names = names;
        this.size = size;
        this.seeds = new long[names.size()];
    }

    void write(Histogram nanos, boolean mixed) {
        for (long turn = 0; !stopped; turn++) {
            int index = (int) (turn % seeds.length);
            long seed = random.nextLong() | 1;
            byte[] bytes = bytes(seed);
            long startNanos = System.nanoTime();
            try {
                client.put(pool, names.get(index), bytes);
                nanos.recordValue(System.nanoTime() - startNanos);
                seeds[index] = seed;
            } catch (NacreException e) {
                seeds[index] = UNKNOWN;
                fail(index, e.getMessage());
            }
            if (mixed) {
                read(random.nextInt((int) Math.min(turn + 1, seeds.length)), took -> {});
            }
        }
    }

    void stopWriting() {
        stopped = true;
    }

    void readAll(Histogram nanos) {
        // After a failure the result is settled, and each further read might wait out the time-out.
        for (int index = 0; index < seeds.length && failed == 0; index++) {
            read(index, nanos::recordValue);
        }
    }

    long failed() {
        return failed;
    }

    Optional<String> firstFailure() {
        return Optional.ofNullable(firstFailure);
    }

    private void read(int index, LongConsumer tookNanos) {
        if (seeds[index] == UNKNOWN) {
            return;
        }
        long startNanos = System.nanoTime();
        try {
            byte[] bytes = client.get(pool, names.get(index));
            tookNanos.accept(System.nanoTime() - startNanos);
            if (!Arrays.equals(bytes, bytes(seeds[index]))) {
                fail(index, "it does not hold the last acknowledged write");
            }
        } catch (NacreException e) {
            fail(index, e.getMessage());
        }
    }

    private byte[] bytes(long seed) {
        byte[] bytes = new byte[size];
        new SplittableRandom(seed).nextBytes(bytes);
        return bytes;
    }

    private void fail(int index, @Nullable String why) {
        if (failed++ == 0) {
            firstFailure = names.get(index) + ": " + why;
        }
    }
}
