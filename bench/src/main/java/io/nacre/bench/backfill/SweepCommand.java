package io.nacre.bench.backfill;

import io.nacre.bench.rig.Height;
import io.nacre.tools.cli.Context;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@link BackfillCommand} over every combination of its lists. */
@Command(name = "sweep", description = "Run backfill over lists of heights, object counts and stale shares.")
public final class SweepCommand extends Subcommand {
    @Option(
            names = "--objects",
            paramLabel = "N",
            split = ",",
            defaultValue = "5000,100000",
            description = "Object counts (default: ${DEFAULT-VALUE}).")
    List<Integer> objects = new ArrayList<>();

    @Option(
            names = {"--tree-height", "--heights"},
            paramLabel = "HEIGHT",
            split = ",",
            defaultValue = "0,12,auto",
            converter = Height.Converter.class,
            description = "Each 0 to 24, or auto (default: ${DEFAULT-VALUE}).")
    List<Height> heights = new ArrayList<>();

    @Option(
            names = "--stale",
            paramLabel = "PERCENT",
            split = ",",
            defaultValue = "0.1,1,10",
            converter = Stale.Converter.class,
            description = "Shares overwritten during the outage, or 'empty' (default: ${DEFAULT-VALUE}).")
    List<Stale> shares = new ArrayList<>();

    @Option(
            names = "--csv",
            paramLabel = "FILE",
            description = "Gets a row for each run (default: the first free of sweep.csv, sweep-2.csv, ...).")
    @Nullable
    Path csv;

    @Mixin
    OutageOptions options = new OutageOptions();

    @Override
    protected void run(Context context) throws IOException, InterruptedException {
        Experiment experiment = options.plan(objects, heights, shares);
        Path file = csv == null ? freeName() : csv;
        if (Files.isDirectory(file)) {
            throw Failure.usage("'" + file + "' is a directory; give --csv the name of a file");
        }
        Report report;
        try (RunCsv rows = new RunCsv(file)) {
            context.out().note("each run is added to " + file);
            report = experiment.run(context, rows::add);
        }
        context.out().result(report, report.lines());
    }

    private static Path freeName() {
        Path file = Path.of("sweep.csv");
        for (int number = 2; Files.exists(file); number++) {
            file = Path.of("sweep-" + number + ".csv");
        }
        return file;
    }
}
