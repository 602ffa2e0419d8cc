package io.nacre.tools.admin;

import io.nacre.client.NacreException;
import io.nacre.client.internal.Admin;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command.AddMonitor;
import io.nacre.protocol.monitor.Command.RemoveMonitor;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cluster.ClusterWaits;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.tools.daemon.DaemonMain;
import io.nacre.tools.daemon.PidFile;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "mon",
        description = "Run, admit, remove and recover monitors.",
        subcommands = {
            MonitorCommands.Run.class,
            MonitorCommands.Add.class,
            MonitorCommands.Remove.class,
            RecoverCommand.class
        })
public final class MonitorCommands {
    private MonitorCommands() {}

    @Command(name = "run", description = "Run one monitor of nacre.toml in the foreground, until SIGTERM.")
    static final class Run extends Subcommand {
        @Parameters(paramLabel = "NAME", description = "Such as mon.0, or just 0.")
        String name = "";

        @Override
        protected void run(CommandContext context) throws IOException {
            DaemonMain.foreground(context.cluster(), DaemonNames.monitor(name));
        }
    }

    @Command(name = "add", description = "Admit a running monitor to the quorum, in place of any member of its name.")
    static final class Add extends AdminCommand {
        /** Longer than a link to the process that had the address before takes to time out. */
        private static final Duration CONNECT_BACK = Duration.ofSeconds(5);

        @Parameters(
                arity = "0..1",
                paramLabel = "NAME",
                description = "Without it, one more is started in the local cluster.")
        @Nullable
        String name;

        @Override
        void run(CommandContext context, Admin admin) throws IOException {
            String monitor = name == null ? startAnother(context, admin) : DaemonNames.monitor(name);
            if (PidFile.owner(context.cluster(), monitor).isPresent()) {
                // One that has only just started may not have made itself known yet.
                ClusterWaits.until(
                        admin,
                        new Deadline(context.timeout()),
                        monitor + " did not reach the leader",
                        status -> status.monitors().stream()
                                .anyMatch(each -> each.name().equals(monitor)
                                        && each.state() != ClusterStatus.MonitorState.UNREACHABLE));
            }
            // The leader hears a newcomer before it has connected to it in turn, and refuses it until then.
            boolean admitted = new Deadline(CONNECT_BACK).await(() -> tryToAdmit(context, admin, monitor));
            if (!admitted) {
                admit(context, admin, monitor);
            }
        }

        private static boolean tryToAdmit(CommandContext context, Admin admin, String monitor) {
            try {
                admit(context, admin, monitor);
                return true;
            } catch (NacreException.NoSuchPool notFound) {
                if (admin.status().monitors().stream()
                        .noneMatch(each ->
                                each.name().equals(monitor) && each.state() == ClusterStatus.MonitorState.WAITING)) {
                    throw notFound;
                }
                return false;
            }
        }

        private static void admit(CommandContext context, Admin admin, String monitor) {
            context.out().result(admin.command(new AddMonitor(monitor)), monitor + " is a member of the quorum");
        }

        private static String startAnother(CommandContext context, Admin admin) throws IOException {
            // Without a quorum it could not be admitted, so nothing is started.
            admin.map();
            try (LocalCluster cluster = LocalCluster.open(context.cluster(), context.timeout())) {
                String monitor = cluster.addMonitor();
                cluster.start(monitor);
                return monitor;
            }
        }
    }

    @Command(name = "rm", description = "Take a monitor's vote away.")
    static final class Remove extends AdminCommand {
        @Parameters(paramLabel = "NAME", description = "Such as mon.2.")
        String name = "";

        @Override
        void run(CommandContext context, Admin admin) {
            String monitor = DaemonNames.monitor(name);
            context.out()
                    .result(
                            admin.command(new RemoveMonitor(monitor)),
                            monitor + " no longer votes; stop it, and take it out of nacre.toml");
        }
    }
}
