package io.nacre.monitor.leader;

import io.nacre.monitor.rules.Layouts;
import io.nacre.placement.Strategy;
import io.nacre.protocol.object.Request;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Keeps the balancer off the leader's loop, where a large pool would cost heartbeats. One job runs at a time. */
final class BackgroundLayouts implements Layouts {
    /**
     * Up to this many PGs times devices are placed at once. That takes a few milliseconds, which is less than a
     * background job would.
     */
    private static final int SMALL = 2048;

    /**
     * How many results are kept. With only one, callers that retry at different times would evict each other's result
     * for ever.
     */
    private static final int KEPT = 4;

    private record Job(Request request, CompletableFuture<Map<Integer, List<List<Integer>>>> result) {}

    private final Executor worker;
    private final Deque<Job> jobs = new ArrayDeque<>();

    BackgroundLayouts(Executor worker) {
        this.worker = worker;
    }

    boolean isBusy() {
        return !jobs.isEmpty() && !jobs.getLast().result.isDone();
    }

    @Override
    public Map<Integer, List<List<Integer>>> get(Request request) {
        long pgs = request.pools().stream()
                .mapToLong(pool -> pool.settings().pgs())
                .sum();
        // The cost of building a ring depends on the total weight, so it is never small, however few the PGs.
        if (pgs * request.topology().devices().size() <= SMALL
                && request.pools().stream().allMatch(pool -> pool.settings().placement() == Strategy.STRAW)) {
            return request.compute();
        }
        Job job = jobs.stream()
                .filter(known -> known.request.equals(request))
                .findFirst()
                .orElse(null);
        if (job == null && !isBusy()) {
            job = new Job(request, CompletableFuture.supplyAsync(request::compute, worker));
            jobs.add(job);
            if (jobs.size() > KEPT) {
                jobs.remove();
            }
        }
        if (job == null || !job.result.isDone()) {
            throw new NotReadyException();
        }
        return job.result.join();
    }
}
