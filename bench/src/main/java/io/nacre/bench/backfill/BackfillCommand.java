package io.nacre.bench.backfill;

import io.nacre.bench.rig.Height;
import io.nacre.tools.cli.Context;
import io.nacre.tools.cli.Subcommand;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** One outage, healed by each method. */
@Command(name = "backfill", description = "Measure how a restarted OSD heals, by each method.")
public final class BackfillCommand extends Subcommand {
    @Option(names = "--objects", paramLabel = "N", description = "How many the pool holds (default: 100000).")
    int objects = 100_000;

    @Option(
            names = "--stale",
            paramLabel = "PERCENT",
            converter = Stale.Converter.class,
            description = "The share overwritten during the outage, or 'empty' to wipe the OSD (default: 1).")
    Stale stale = new Stale.Share(BigDecimal.ONE);

    @Option(
            names = "--tree-height",
            paramLabel = "HEIGHT",
            converter = Height.Converter.class,
            description = "0 to 24, or auto (the default).")
    Height height = Height.AUTO;

    @Mixin
    OutageOptions options = new OutageOptions();

    @Override
    protected void run(Context context) throws IOException, InterruptedException {
        Report report =
                options.plan(List.of(objects), List.of(height), List.of(stale)).run(context, run -> {});
        context.out().result(report, report.lines());
    }
}
