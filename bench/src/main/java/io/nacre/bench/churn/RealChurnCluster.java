package io.nacre.bench.churn;

import io.nacre.bench.testbed.Testbed;
import io.nacre.client.AsyncNacreClient;
import io.nacre.client.NacreException;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Processes on loopback. They are started and stopped on a thread of their own, so that the load goes on. */
final class RealChurnCluster implements ChurnCluster {
    private static final byte[] NOTHING = new byte[0];

    private interface Task {
        void run() throws IOException;
    }

    private final LocalCluster cluster;
    private final ExecutorService tasks = Executors.newSingleThreadExecutor();
    private final Queue<Runnable> inbox = new ConcurrentLinkedQueue<>();

    private RealChurnCluster(LocalCluster cluster) {
        this.cluster = cluster;
    }

    static RealChurnCluster start(int osds, PoolSettings settings, Duration timeout) throws IOException {
        LocalCluster cluster = LocalCluster.throwaway(osds, 1, timeout);
        try {
            cluster.up();
            cluster.createPool(Testbed.POOL, settings);
            return new RealChurnCluster(cluster);
        } catch (IOException | RuntimeException e) {
            cluster.close();
            throw e;
        }
    }

    @Override
    public long nowNanos() {
        return System.nanoTime();
    }

    @Override
    public void pass(Duration duration) {
        LockSupport.parkNanos(duration.toNanos());
        for (Runnable task = inbox.poll(); task != null; task = inbox.poll()) {
            task.run();
        }
    }

    @Override
    public void put(String name, byte[] data, Consumer<Reply> done) {
        time(client -> client.put(Testbed.POOL, name, data).thenApply(receipt -> NOTHING), done);
    }

    @Override
    public void get(String name, Consumer<Reply> done) {
        time(client -> client.get(Testbed.POOL, name), done);
    }

    @Override
    public void join() {
        inBackground(cluster::addOsd);
    }

    @Override
    public void stop(int osd) {
        inBackground(() -> cluster.stop(Testbed.osd(osd)));
    }

    @Override
    public void kill(int osd) {
        inBackground(() -> cluster.crash(Testbed.osd(osd)));
    }

    @Override
    public Answer command(Command command) {
        return cluster.admin().command(command);
    }

    @Override
    public void close() {
        tasks.shutdownNow();
        cluster.close();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback passes a failure on.
    private void time(Function<AsyncNacreClient, CompletableFuture<byte[]>> request, Consumer<Reply> done) {
        long startNanos = nowNanos();
        request.apply(cluster.client().async()).whenComplete((data, error) -> {
            var reply = new Reply(endOf(error), data == null ? NOTHING : data, nowNanos() - startNanos);
            inbox.add(() -> done.accept(reply));
        });
    }

    private static End endOf(@Nullable Throwable error) {
        Throwable cause = error instanceof CompletionException ? error.getCause() : error;
        if (cause instanceof NacreException.NoSuchObject) {
            return End.MISSING;
        } else if (cause instanceof NacreException.OutcomeUnknown) {
            return End.UNKNOWN;
        }
        return error == null ? End.DONE : End.NO_EFFECT;
    }

    private void inBackground(Task task) {
        tasks.execute(() -> {
            try {
                task.run();
            } catch (IOException | RuntimeException e) {
                inbox.add(() -> {
                    throw Failure.of(e);
                });
            }
        });
    }
}
