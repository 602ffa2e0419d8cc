package io.nacre.tools.cluster;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command.CreatePool;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;

/** Waits for the cluster to reach a state. One deadline bounds the wait, whatever the client's own time-out. */
public final class ClusterWaits {
    // Lets the client's own time-out, which knows the cause, come first.
    private static final long SLACK_NANOS = 250_000_000;
    private static final ExecutorService CALLS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "nacre-wait");
        thread.setDaemon(true);
        return thread;
    });

    private ClusterWaits() {}

    public static ClusterStatus clean(Admin admin, Deadline deadline) {
        return until(admin, deadline, "the cluster did not get clean", ClusterStatus::clean);
    }

    static ClusterStatus serving(Admin admin, Deadline deadline) {
        return until(
                admin,
                deadline,
                "not every PG came to serve",
                status -> status.pgs().stream().allMatch(ClusterStatus.Pg::active));
    }

    /** Creates a pool, and returns it once it serves. */
    public static Pool createPool(Admin admin, String name, PoolSettings settings, Deadline deadline) {
        admin.command(new CreatePool(name, settings));
        Pool pool = within(deadline, () -> admin.pool(name));
        until(
                admin,
                deadline,
                "pool '" + name + "' was created, but did not come to serve",
                status -> status.pgs().stream()
                        .allMatch(pg -> pg.active() || pg.id().pool() != pool.id()));
        return pool;
    }

    /** Until a quorum reports a status that passes; {@code miss} says what it means if none does. */
    public static ClusterStatus until(Admin admin, Deadline deadline, String miss, Predicate<ClusterStatus> condition) {
        AtomicReference<ClusterStatus> last = new AtomicReference<>();
        boolean reached = deadline.await(() -> {
            ClusterStatus status = within(deadline, admin::status);
            last.set(status);
            return status.quorum() && condition.test(status);
        });
        ClusterStatus status = Objects.requireNonNull(last.get());
        if (!reached) {
            throw deadline.missed(miss, firstProblem(status));
        }
        return status;
    }

    static String firstProblem(ClusterStatus status) {
        return status.problems().isEmpty()
                ? "see 'osdctl status'"
                : status.problems().get(0);
    }

    static <T> T within(Deadline deadline, Callable<T> call) {
        Future<T> answer = CALLS.submit(call);
        try {
            return answer.get(deadline.remaining().toNanos() + SLACK_NANOS, TimeUnit.NANOSECONDS);
        } catch (ExecutionException e) {
            throw Failure.of(e);
        } catch (TimeoutException e) {
            throw deadline.missed("the monitors did not answer", "check that a majority of them is running");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure(ExitCode.FAILED, "interrupted", e);
        } finally {
            answer.cancel(true);
        }
    }
}
