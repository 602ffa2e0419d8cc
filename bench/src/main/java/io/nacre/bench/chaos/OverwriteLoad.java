package io.nacre.bench.chaos;

import io.nacre.client.AsyncNacreClient;
import io.nacre.client.NacreClient;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.random.RandomGenerator;

/** Overwrites a fixed set of objects in turn, as fast as the cluster takes it, and remembers what was acknowledged. */
final class OverwriteLoad {
    private static final int IN_FLIGHT = 256;

    private final AsyncNacreClient client;
    private final String pool;
    private final int objects;
    private final int size;
    private final ExpectedContents expected;
    private final RandomGenerator random = new SplittableRandom(1);
    private long written;

    OverwriteLoad(NacreClient client, String pool, int objects, int size, ExpectedContents expected) {
        this.client = client.async();
        this.pool = pool;
        this.objects = objects;
        this.size = size;
        this.expected = expected;
    }

    /** Throws if any write fails. */
    void write(long count) {
        Semaphore window = new Semaphore(IN_FLIGHT);
        // A lap ends before the next begins, so that no two writes to one object race.
        for (long left = count; left > 0; left -= objects) {
            List<CompletableFuture<Void>> lap = new ArrayList<>();
            for (long i = 0; i < Math.min(left, objects); i++) {
                String name = "flood/" + written++ % objects;
                byte[] bytes = new byte[size];
                random.nextBytes(bytes);
                window.acquireUninterruptibly();
                lap.add(client.put(pool, name, bytes)
                        .whenComplete((receipt, failure) -> window.release())
                        .thenAccept(receipt -> expected.put(name, receipt.version(), bytes)));
            }
            lap.forEach(CompletableFuture::join);
        }
    }

    long written() {
        return written;
    }
}
