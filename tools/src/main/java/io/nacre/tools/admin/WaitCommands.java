package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Text;
import io.nacre.tools.cluster.ClusterWaits;
import io.nacre.tools.status.StatusSummary;
import picocli.CommandLine.Command;

@Command(name = "wait", description = "Wait until the cluster is clean.", subcommands = WaitCommands.Clean.class)
public final class WaitCommands {
    private WaitCommands() {}

    @Command(name = "clean", description = "Return once every PG is active and clean on its whole up set.")
    static final class Clean extends AdminCommand {
        @Override
        void run(CommandContext context, Admin admin) {
            ClusterStatus status = ClusterWaits.clean(admin, new Deadline(context.timeout()));
            context.out()
                    .result(
                            StatusSummary.of(status),
                            Text.count(status.pgs().size(), "PG") + " clean at epoch " + status.epoch());
        }
    }
}
