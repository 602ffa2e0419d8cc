package io.nacre.bench.backfill;

import io.nacre.bench.report.Journal;
import io.nacre.bench.report.ResultsDir;
import io.nacre.bench.rig.Height;
import io.nacre.bench.rig.Machine;
import io.nacre.bench.rig.RigOptions;
import io.nacre.bench.rig.Setup;
import io.nacre.bench.write.WriteBatch;
import io.nacre.tools.cli.Context;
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
    Preset preset = Preset.QUICK;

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
            converter = Height.Converter.class,
            description = "Each 0 to 24, or auto (quick: 0,10,auto,20).")
    @Nullable
    List<Height> heights;

    @Option(
            names = "--stale",
            paramLabel = "PERCENT",
            split = ",",
            converter = Stale.Converter.class,
            description =
                    "Shares overwritten during the outage, counts such as 100objects, or 'empty' (quick: 0.1,1,20).")
    @Nullable
    List<Stale> shares;

    @Option(
            names = "--changes",
            paramLabel = "KIND",
            split = ",",
            description = "uniform, skewed or both (quick: uniform).")
    @Nullable
    List<Scene.Changes> changes;

    @Option(
            names = "--cache",
            paramLabel = "STATE",
            split = ",",
            description = "The page cache: warm, cold or both (quick: warm).")
    @Nullable
    List<Scene.Cache> caches;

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
    protected void run(Context context) throws IOException, InterruptedException {
        Axes axes = axes();
        Experiment experiment = options.plan(axes);
        int batch = Objects.requireNonNullElse(writes, preset.writes());
        List<Setup> writeSetups = writeSetups(axes, batch);
        Setup first = experiment.loads().get(0).setup();
        Machine machine = Machine.of(first.dir());
        List<String> settings = settings(axes, batch, first, machine);
        try (ResultsDir results = ResultsDir.open(out, settings)) {
            Journal<Run> runs = results.journal("runs.csv", Run.class);
            Journal<WriteBatch> batches = results.journal("writes.csv", WriteBatch.class);
            Experiment left = experiment.without(runs.rows());
            context.out()
                    .note("%d of %s to do; the same command resumes from %s"
                            .formatted(
                                    left.trials().size(),
                                    Text.count(experiment.trials().size(), "run"),
                                    out));
            left.run(context, runs::add);
            for (Setup setup : writeSetups) {
                measureWrites(context, setup, axes.repeats(), batches);
            }
            Report recoveries = Report.of(machine, runs.rows());
            SweepReport report = SweepReport.of(settings, recoveries, batches.rows());
            report.save(results);
            List<String> lines = new ArrayList<>(recoveries.lines());
            lines.add("The charts are in " + out.resolve(SweepReport.PAGE));
            context.out().result(report, lines);
        }
    }

    private Axes axes() {
        Axes base = preset.axes();
        return new Axes(
                Objects.requireNonNullElse(objects, base.objects()),
                Objects.requireNonNullElse(pgs, base.pgs()),
                Objects.requireNonNullElse(heights, base.heights()),
                Objects.requireNonNullElse(shares, base.shares()),
                Objects.requireNonNullElse(changes, base.changes()),
                Objects.requireNonNullElse(caches, base.caches()),
                Objects.requireNonNullElse(repeats, base.repeats()));
    }

    private List<Setup> writeSetups(Axes axes, int batch) throws IOException {
        int batches = WriteBatch.WARM_UPS + axes.repeats();
        RigOptions.inRange("--writes", batch, 0, RigOptions.MAX_OBJECTS / batches);
        List<Setup> setups = new ArrayList<>();
        if (batch > 0) {
            for (int count : axes.pgs()) {
                for (Height height : axes.heights()) {
                    setups.add(options.site.setup(batch * batches, count, List.of(height)));
                }
            }
        }
        return setups;
    }

    private static void measureWrites(Context context, Setup setup, int repeats, Journal<WriteBatch> journal)
            throws IOException, InterruptedException {
        int pgs = setup.settings().pgs();
        String height = new Height(setup.settings().treeHeight()).toString();
        Set<Integer> done = journal.rows().stream()
                .filter(batch -> batch.pgs() == pgs && batch.treeHeight().equals(height))
                .map(WriteBatch::repeat)
                .collect(Collectors.toSet());
        if (done.size() < repeats) {
            context.out().note("timing writes to " + Text.count(pgs, "PG") + " at height " + height);
            for (WriteBatch batch : WriteBatch.measure(setup, repeats, context.timeout())) {
                if (!done.contains(batch.repeat())) {
                    journal.add(batch);
                }
            }
        }
    }

    private List<String> settings(Axes axes, int batch, Setup setup, Machine machine) {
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
