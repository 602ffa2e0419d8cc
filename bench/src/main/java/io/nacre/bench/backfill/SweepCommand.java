package io.nacre.bench.backfill;

import io.nacre.bench.report.CsvJournal;
import io.nacre.bench.report.ResultsDir;
import io.nacre.bench.testbed.Machine;
import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.bench.testbed.TreeHeight;
import io.nacre.bench.write.WriteMeasurement;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@link BackfillCommand} over every combination of its lists, and the cost of each height to writes. */
@Command(name = "sweep", description = "Run backfill and writes over many tree heights, and chart the results.")
public final class SweepCommand extends Subcommand {
    @Option(
            names = "--preset",
            paramLabel = "NAME",
            description =
                    "quick (the default: minutes) or grid (everything: a day or more). It fills in the lists that are not given.")
    SweepPreset preset = SweepPreset.QUICK;

    @Option(names = "--objects", paramLabel = "N", split = ",", description = "Object counts (quick: 30000).")
    @Nullable
    List<Integer> objects;

    @Option(names = "--pgs", paramLabel = "N", split = ",", description = "Counts of placement groups (quick: 1).")
    @Nullable
    List<Integer> pgs;

    @Option(
            names = "--tree-height",
            paramLabel = "HEIGHT",
            split = ",",
            converter = TreeHeight.Converter.class,
            description = "Each 0 to 24, or auto (quick: 0,10,auto,20).")
    @Nullable
    List<TreeHeight> heights;

    @Option(
            names = "--stale",
            paramLabel = "PERCENT",
            split = ",",
            converter = StaleAmount.Converter.class,
            description =
                    "Shares overwritten during the outage, counts such as 100objects, or 'empty' (quick: 0.1,1,20).")
    @Nullable
    List<StaleAmount> shares;

    @Option(
            names = "--changes",
            paramLabel = "KIND",
            split = ",",
            description = "uniform, skewed or both (quick: uniform).")
    @Nullable
    List<TrialConditions.Changes> changes;

    @Option(
            names = "--cache",
            paramLabel = "STATE",
            split = ",",
            description = "The page cache: warm, cold or both (quick: warm).")
    @Nullable
    List<TrialConditions.Cache> caches;

    @Option(names = "--repeat", paramLabel = "N", description = "Runs of each case (default: 3).")
    @Nullable
    Integer repeats;

    @Option(
            names = "--writes",
            paramLabel = "N",
            description = "In each timed batch of writes; 0 skips them (quick: 5000).")
    @Nullable
    Integer writes;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Gets the results. A sweep that was begun there is resumed (default: sweep).")
    Path out = Path.of("sweep");

    @Mixin
    OutageOptions options = new OutageOptions();

    @Override
    protected void run(CommandContext context) throws IOException, InterruptedException {
        ParameterGrid axes = axes();
        BackfillExperiment experiment = options.plan(axes);
        int batch = Objects.requireNonNullElse(writes, preset.writes());
        List<TestbedSetup> writeSetups = writeSetups(axes, batch);
        TestbedSetup first = experiment.loads().get(0).setup();
        Machine machine = Machine.of(first.dir());
        List<String> settings = settings(axes, batch, first, machine);
        try (ResultsDir results = ResultsDir.open(out, settings)) {
            CsvJournal<TrialResult> runs = results.journal("runs.csv", TrialResult.class);
            CsvJournal<WriteMeasurement> batches = results.journal("writes.csv", WriteMeasurement.class);
            BackfillExperiment left = experiment.without(runs.rows());
            context.out()
                    .note("%d of %s to do; the same command resumes from %s"
                            .formatted(
                                    left.trials().size(),
                                    Text.count(experiment.trials().size(), "run"),
                                    out));
            left.run(context, runs::add);
            for (TestbedSetup setup : writeSetups) {
                measureWrites(context, setup, axes.repeats(), batches);
            }
            BackfillReport recoveries = BackfillReport.of(machine, runs.rows());
            SweepReport report = SweepReport.of(settings, recoveries, batches.rows());
            report.save(results);
            List<String> lines = new ArrayList<>(recoveries.lines());
            lines.add("The charts are in " + out.resolve(SweepReport.PAGE));
            context.out().result(report, lines);
        }
    }

    private ParameterGrid axes() {
        ParameterGrid base = preset.axes();
        return new ParameterGrid(
                Objects.requireNonNullElse(objects, base.objects()),
                Objects.requireNonNullElse(pgs, base.pgs()),
                Objects.requireNonNullElse(heights, base.heights()),
                Objects.requireNonNullElse(shares, base.shares()),
                Objects.requireNonNullElse(changes, base.changes()),
                Objects.requireNonNullElse(caches, base.caches()),
                Objects.requireNonNullElse(repeats, base.repeats()));
    }

    private List<TestbedSetup> writeSetups(ParameterGrid axes, int batch) throws IOException {
        int batches = WriteMeasurement.WARM_UPS + axes.repeats();
        TestbedOptions.inRange("--writes", batch, 0, TestbedOptions.MAX_OBJECTS / batches);
        List<TestbedSetup> setups = new ArrayList<>();
        if (batch > 0) {
            for (int count : axes.pgs()) {
                for (TreeHeight height : axes.heights()) {
                    setups.add(options.environment.setup(batch * batches, count, List.of(height)));
                }
            }
        }
        return setups;
    }

    private static void measureWrites(
            CommandContext context, TestbedSetup setup, int repeats, CsvJournal<WriteMeasurement> journal)
            throws IOException, InterruptedException {
        int pgs = setup.settings().pgs();
        String height = new TreeHeight(setup.settings().treeHeight()).toString();
        Set<Integer> done = journal.rows().stream()
                .filter(batch -> batch.pgs() == pgs && batch.treeHeight().equals(height))
                .map(WriteMeasurement::repeat)
                .collect(Collectors.toSet());
        if (done.size() < repeats) {
            context.out().note("timing writes to " + Text.count(pgs, "PG") + " at height " + height);
            for (WriteMeasurement batch : WriteMeasurement.measure(setup, repeats, context.timeout())) {
                if (!done.contains(batch.repeat())) {
                    journal.add(batch);
                }
            }
        }
    }

    private List<String> settings(ParameterGrid axes, int batch, TestbedSetup setup, Machine machine) {
        return List.of(
                flag("objects", axes.objects()),
                flag("pgs", axes.pgs()),
                flag("tree-height", axes.heights()),
                flag("stale", axes.shares()),
                flag("changes", axes.changes()),
                flag("cache", axes.caches()),
                flag("method", options.methods),
                "--repeat " + axes.repeats(),
                "--writes " + batch,
                "--size " + setup.size(),
                "--seed " + setup.seed(),
                "--transient " + options.transients,
                "--kill=" + options.kill,
                "--thin-neighbour=" + options.thinned,
                "--dir " + setup.dir().toAbsolutePath().normalize(),
                machine.line());
    }

    private static String flag(String name, List<?> values) {
        return values.stream()
                .map(value -> value.toString().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(",", "--" + name + " ", ""));
    }
}
