package io.nacre.simulation;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Plays a range of seeds on several threads, and replays failures for their traces. */
public final class Simulation {

    private static final int REPLAY_EVERY = 100;

    /** A seed that broke an invariant or killed a node. */
    public record Failed(long seed, Throwable cause) {}

    /** The failures are in the order of their seeds. */
    public record Report(long runs, List<Failed> failures, Coverage coverage) {}

    private final Coverage total = new Coverage();
    private final List<Failed> failures = new ArrayList<>();
    private final int maxFailures;
    private long finished;

    private Simulation(int maxFailures) {
        this.maxFailures = maxFailures;
    }

    /**
     * No new seed starts once {@code maxFailures} have failed. One seed in a hundred is also played twice with a trace, to
     * check that both are the same.
     */
    public static Report run(long firstSeed, long runs, int threads, int maxFailures, Runnable afterEach) {
        var simulation = new Simulation(maxFailures);
        var next = new AtomicLong();
        Runnable worker = () -> {
            for (long i = next.getAndIncrement();
                    i < runs && simulation.play(firstSeed + i);
                    i = next.getAndIncrement()) {
                afterEach.run();
            }
        };
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            IntStream.range(0, threads)
                    .mapToObj(i -> CompletableFuture.runAsync(worker, pool))
                    .toList()
                    .forEach(CompletableFuture::join);
        } finally {
            pool.shutdown();
        }
        return simulation.report();
    }

    /** Plays a seed with a trace, to its end or its failure. */
    public static Optional<Failed> trace(long seed, Consumer<String> lines) {
        return attempt(seed, () -> SeedRun.play(seed, new Coverage(), lines));
    }

    /** The seed, the cause, and the last lines of the trace. */
    public static List<String> explain(Failed failure, int traceLines) {
        var tail = new ArrayDeque<String>();
        trace(failure.seed, line -> {
            tail.add(line);
            if (tail.size() > traceLines) {
                tail.remove();
            }
        });
        List<String> lines = new ArrayList<>(tail);
        lines.addAll(("seed " + failure.seed + ": " + failure.cause.getMessage())
                .lines()
                .toList());
        if (!(failure.cause instanceof Violation)) {
            Throwable origin = Objects.requireNonNullElse(failure.cause.getCause(), failure.cause);
            Stream.of(origin.getStackTrace()).limit(12).forEach(frame -> lines.add("    at " + frame));
        }
        return lines;
    }

    private boolean play(long seed) {
        var coverage = new Coverage();
        Optional<Failed> failure = attempt(seed, () -> {
            SeedRun.play(seed, coverage, null);
            if (seed % REPLAY_EVERY == 0) {
                checkReplay(seed);
                coverage.count("check: identical replay");
            }
        });
        synchronized (this) {
            finished++;
            total.addAll(coverage);
            failure.ifPresent(failures::add);
            return failures.size() < maxFailures;
        }
    }

    private static void checkReplay(long seed) {
        List<String> first = new ArrayList<>();
        List<String> second = new ArrayList<>();
        SeedRun.play(seed, new Coverage(), first::add);
        SeedRun.play(seed, new Coverage(), second::add);
        int line = Arrays.mismatch(first.toArray(), second.toArray());
        if (line >= 0) {
            throw new Violation("one seed gives one trace", "two runs part at line " + (line + 1));
        }
    }

    private static Optional<Failed> attempt(long seed, Runnable run) {
        try {
            run.run();
            return Optional.empty();
        } catch (AssertionError | RuntimeException e) {
            return Optional.of(new Failed(seed, e));
        }
    }

    private synchronized Report report() {
        failures.sort(Comparator.comparingLong(Failed::seed));
        return new Report(finished, failures, total);
    }
}
