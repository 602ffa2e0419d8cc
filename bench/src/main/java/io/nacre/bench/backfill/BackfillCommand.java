package io.nacre.bench.backfill;

import io.nacre.bench.testbed.Machine;
import io.nacre.bench.testbed.TreeHeightOption;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Subcommand;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Outages of one loaded cluster, each healed by each method. */
@Command(name = "backfill", description = "Measure how a restarted OSD heals, by each method.")
public final class BackfillCommand extends Subcommand {
    @Option(names = "--objects", paramLabel = "N", description = "How many the pool holds (default: 100000).")
    int objects = 100_000;

    @Option(names = "--pgs", paramLabel = "N", description = "Placement groups (default: 1).")
    int pgs = 1;

    @Option(
            names = "--stale",
            paramLabel = "PERCENT",
            split = ",",
            defaultValue = "1",
            converter = StaleAmount.Converter.class,
            description =
                    "Shares overwritten during the outage, counts such as 100objects, or 'empty' to wipe the OSD (default: 1).")
    List<StaleAmount> shares = new ArrayList<>();

    @Mixin
    TreeHeightOption height = new TreeHeightOption();

    @Option(names = "--changes", paramLabel = "KIND", description = "uniform (the default) or skewed.")
    TrialConditions.Changes changes = TrialConditions.Changes.UNIFORM;

    @Option(names = "--cache", paramLabel = "STATE", description = "The page cache: warm (the default) or cold.")
    TrialConditions.Cache cache = TrialConditions.Cache.WARM;

    @Option(names = "--repeat", paramLabel = "N", description = "Runs of each case (default: 1).")
    int repeats = 1;

    @Mixin
    OutageOptions options = new OutageOptions();

    @Override
    protected void run(CommandContext context) throws IOException, InterruptedException {
        BackfillExperiment experiment = options.plan(new ParameterGrid(
                List.of(objects),
                List.of(pgs),
                List.of(height.get()),
                shares,
                List.of(changes),
                List.of(cache),
                repeats));
        List<TrialResult> runs = new ArrayList<>();
        experiment.run(context, runs::add);
        BackfillReport report =
                BackfillReport.of(Machine.of(experiment.loads().get(0).setup().dir()), runs);
        context.out().result(report, report.lines());
    }
}
