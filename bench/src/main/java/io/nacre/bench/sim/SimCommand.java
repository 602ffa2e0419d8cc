package io.nacre.bench.sim;

import io.nacre.simulation.Simulation;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.CommandProvider;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code osdctl sim}. */
@Command(name = "sim", description = "Run whole clusters under faults in the simulator, and check every invariant.")
public final class SimCommand extends Subcommand {
    private static final int MAX_THREADS = 256;
    private static final int MAX_FAILURES = 20;
    private static final int TRACE_LINES = 80;

    /** Registers the command. */
    public static final class Provider implements CommandProvider {
        @Override
        public List<Class<?>> commands() {
            return List.of(SimCommand.class);
        }
    }

    @Option(names = "--seed", paramLabel = "N", required = true, description = "The first seed.")
    private long seed;

    @Option(names = "--runs", paramLabel = "N", description = "How many consecutive seeds to play (default: 1).")
    private long runs = 1;

    @Option(names = "--threads", paramLabel = "N", description = "How many to play at once (default: one per core).")
    private int threads = Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors());

    @Option(names = "--fail-fast", description = "Stop at the first failure, and not after " + MAX_FAILURES + ".")
    private boolean failFast;

    @Option(names = "--trace", description = "Print every message and event of one seed.")
    private boolean trace;

    @Override
    protected void run(CommandContext context) {
        if (runs < 1 || threads < 1 || threads > MAX_THREADS) {
            throw Failure.usage("--runs must be 1 or more, and --threads from 1 to " + MAX_THREADS);
        }
        if (trace && runs > 1) {
            throw Failure.usage("--trace follows one seed; leave out --runs");
        }
        Output out = context.out();
        if (trace) {
            Simulation.trace(seed, out::say);
        }
        Simulation.Report report;
        try (Progress progress = out.progress("seeds", runs)) {
            report = Simulation.run(seed, runs, threads, failFast ? 1 : MAX_FAILURES, () -> progress.step(1));
        }
        print(report, out);
        if (!report.failures().isEmpty()) {
            Simulation.Failed first = report.failures().get(0);
            Simulation.explain(first, trace ? 0 : TRACE_LINES).forEach(out::note);
            throw Failure.failed("%d of %d seeds failed; see all of the first with 'osdctl sim --seed %d --trace'"
                    .formatted(report.failures().size(), report.runs(), first.seed()));
        }
    }

    private void print(Simulation.Report report, Output out) {
        record Broken(long seed, String cause) {}
        record Summary(long seed, long runs, List<Broken> failures, Map<String, Long> reached) {}
        List<Broken> failures = report.failures().stream()
                .map(failed -> new Broken(
                        failed.seed(),
                        String.valueOf(failed.cause().getMessage())
                                .lines()
                                .findFirst()
                                .orElse("")))
                .toList();
        var table = new Table("REACHED", ">TIMES");
        report.coverage().counts().forEach(table::row);
        List<String> lines = new ArrayList<>(table.lines());
        failures.forEach(broken -> lines.add("seed " + broken.seed + ": " + broken.cause));
        lines.add("played %d from seed %d; %d failed".formatted(report.runs(), seed, failures.size()));
        out.result(new Summary(seed, report.runs(), failures, report.coverage().counts()), lines);
    }
}
