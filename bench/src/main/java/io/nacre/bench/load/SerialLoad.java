package io.nacre.bench.load;

import io.nacre.client.NacreException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** One request at a time on objects of its own, so it knows what each must hold. */
final class SerialLoad {
    private static final long UNKNOWN = 0;

    /** Every block of this size differs between any two writes, so that a stale or misplaced chunk shows. */
    private static final int BLOCK_BYTES = 1024;

    private final LoadClients clients;
    private final String pool;
    private final IntFunction<String> names;
    private final SplittableRandom random = new SplittableRandom();
    /** Random bytes, made once. A write only stamps them, since making them costs as much as storing them. */
    private final byte[] template;
    /** The stamp of each object's last acknowledged bytes. */
    private final long[] stamps;

    private volatile boolean stopped;
    private long failed;
    private @Nullable String firstFailure;

    SerialLoad(LoadClients clients, String pool, IntFunction<String> names, int objects, int size) {
        this.clients = clients;
        this.pool = pool;
        this.names = names;
        this.stamps = new long[objects];
        this.template = new byte[size];
        random.nextBytes(template);
    }

    void write(Histogram nanos, boolean mixed) {
        for (long turn = 0; !stopped; turn++) {
            int index = (int) (turn % stamps.length);
            long stamp = random.nextLong() | 1;
            byte[] bytes = stamped(stamp);
            long startNanos = System.nanoTime();
            try {
                clients.put(pool, names.apply(index), bytes);
                nanos.recordValue(System.nanoTime() - startNanos);
                stamps[index] = stamp;
            } catch (NacreException e) {
                stamps[index] = UNKNOWN;
                fail(index, e.getMessage());
            }
            if (mixed) {
                read(random.nextInt((int) Math.min(turn + 1, stamps.length)), took -> {});
            }
        }
    }

    void stopWriting() {
        stopped = true;
    }

    void readAll(Histogram nanos) {
        // After a failure the result is settled, and each further read might wait out the time-out.
        for (int index = 0; index < stamps.length && failed == 0; index++) {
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
        if (stamps[index] == UNKNOWN) {
            return;
        }
        long startNanos = System.nanoTime();
        try {
            byte[] bytes = clients.get(pool, names.apply(index));
            tookNanos.accept(System.nanoTime() - startNanos);
            if (!Arrays.equals(bytes, stamped(stamps[index]))) {
                fail(index, "it does not hold the last acknowledged write");
            }
        } catch (NacreException e) {
            fail(index, e.getMessage());
        }
    }

    private byte[] stamped(long stamp) {
        var buffer = ByteBuffer.wrap(template);
        int at = 0;
        for (; at + Long.BYTES <= template.length; at += BLOCK_BYTES) {
            buffer.putLong(at, stamp + at);
        }
        for (int shift = 0; at < template.length; at++, shift += Byte.SIZE) {
            template[at] = (byte) (stamp >>> shift);
        }
        return template;
    }

    private void fail(int index, @Nullable String why) {
        if (failed++ == 0) {
            firstFailure = names.apply(index) + ": " + why;
        }
    }
}
