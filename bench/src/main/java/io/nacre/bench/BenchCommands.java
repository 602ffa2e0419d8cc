package io.nacre.bench;

import io.nacre.bench.audit.AuditBenchCommand;
import io.nacre.bench.backfill.BackfillCommand;
import io.nacre.bench.backfill.SweepCommand;
import io.nacre.bench.chaos.BoundsCommand;
import io.nacre.bench.chaos.ChaosCommand;
import io.nacre.bench.chaos.FailoverCommand;
import io.nacre.bench.chaos.SaturateCommand;
import io.nacre.bench.churn.ChurnCommand;
import io.nacre.bench.delta.DeltaCommand;
import io.nacre.bench.jmh.JmhCommand;
import io.nacre.bench.load.LoadCommand;
import io.nacre.bench.pace.PaceCommand;
import io.nacre.bench.write.TreeCostCommand;
import io.nacre.bench.write.WriteCommand;
import io.nacre.tools.cli.CommandProvider;
import java.util.List;
import picocli.CommandLine.Command;

/** {@code osdctl bench}, which {@code osdctl} finds as a service. */
@Command(
        name = "bench",
        description = "Measure and stress Nacre on throwaway clusters.",
        subcommands = {
            WriteCommand.class,
            TreeCostCommand.class,
            LoadCommand.class,
            BackfillCommand.class,
            SweepCommand.class,
            DeltaCommand.class,
            PaceCommand.class,
            AuditBenchCommand.class,
            JmhCommand.class,
            ChurnCommand.class,
            ChaosCommand.class,
            FailoverCommand.class,
            SaturateCommand.class,
            BoundsCommand.class
        })
public final class BenchCommands implements CommandProvider {
    @Override
    public List<Class<?>> commands() {
        return List.of(BenchCommands.class);
    }
}
