package io.nacre.tools.cluster;

import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.placement.Topology;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import io.nacre.wire.host.Host;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "cluster",
        description = "Start and stop a cluster of processes on this machine.",
        subcommands = {
            ClusterCommands.Up.class,
            ClusterCommands.Down.class,
            ClusterCommands.Ps.class,
            ClusterCommands.Stop.class,
            ClusterCommands.Start.class,
            ClusterCommands.AddOsd.class
        })
public final class ClusterCommands {
    private static final String NAME = "A daemon, such as osd.2 or mon.0.";

    private ClusterCommands() {}

    @Command(name = "up", description = "Create or restart the cluster, and return when it serves.")
    static final class Up extends Subcommand {
        @Option(names = "--osds", paramLabel = "N", description = "How many OSDs (default: 3).")
        @Nullable
        Integer osds;

        @Option(names = "--mons", paramLabel = "N", description = "How many monitors (default: 1).")
        @Nullable
        Integer monitors;

        @Option(
                names = "--capacity",
                paramLabel = "SIZE",
                description = "What each OSD may store (default: its whole disk). Restarts the OSDs that it changes.")
        @Nullable
        String capacity;

        @Override
        protected void run(CommandContext context) throws IOException {
            Long capacityBytes = capacityBytes();
            try (LocalCluster cluster = LocalCluster.create(
                    context.cluster(), osds == null ? 3 : osds, monitors == null ? 1 : monitors, context.timeout())) {
                List<DaemonConfig> daemons = cluster.config().daemons();
                long haveOsds = daemons.stream().filter(DaemonConfig::isOsd).count();
                long haveMonitors = daemons.size() - haveOsds;
                if ((osds != null && osds < haveOsds) || (monitors != null && monitors != haveMonitors)) {
                    throw Failure.usage("this cluster has %s and %s; leave the counts out, or choose another --cluster"
                            .formatted(Text.count(haveOsds, "OSD"), Text.count(haveMonitors, "monitor")));
                }
                if (capacityBytes != null) {
                    LocalConfigWriter.setCapacity(cluster.dir(), capacityBytes).stream()
                            .filter(cluster::isRunning)
                            .forEach(cluster::stop);
                }
                cluster.up();
                for (long count = haveOsds; osds != null && count < osds; count++) {
                    cluster.addOsd();
                }
                show(context, cluster);
            }
        }

        private @Nullable Long capacityBytes() {
            try {
                return capacity == null ? null : DaemonConfig.parseCapacity(capacity);
            } catch (IllegalArgumentException e) {
                throw Failure.usage("--capacity: " + e.getMessage());
            }
        }
    }

    /** A command on a cluster that exists. */
    abstract static class OnCluster extends Subcommand {
        abstract void run(CommandContext context, LocalCluster cluster) throws IOException;

        @Override
        protected final void run(CommandContext context) throws IOException {
            try (LocalCluster cluster = LocalCluster.open(context.cluster(), context.timeout())) {
                run(context, cluster);
            }
        }
    }

    @Command(name = "down", description = "Stop every daemon, and keep the data.")
    static final class Down extends OnCluster {
        @Override
        void run(CommandContext context, LocalCluster cluster) throws IOException {
            if (cluster.names().isEmpty()) {
                throw Failure.usage("this cluster directory lists no daemons; stop each on its host");
            }
            for (DaemonConfig daemon : cluster.config().daemons()) {
                requireLocal(daemon);
            }
            cluster.down();
            context.out().result(cluster.ps(), "the cluster is down; its data stays in " + cluster.dir());
        }
    }

    @Command(name = "ps", description = "List the daemons.")
    static final class Ps extends OnCluster {
        @Override
        void run(CommandContext context, LocalCluster cluster) {
            show(context, cluster);
        }
    }

    @Command(name = "stop", description = "Stop one daemon.")
    static final class Stop extends OnCluster {
        @Parameters(paramLabel = "NAME", description = NAME)
        String name = "";

        @Option(names = "--kill", description = "With SIGKILL, as in a crash.")
        boolean kill;

        @Override
        void run(CommandContext context, LocalCluster cluster) throws IOException {
            requireLocal(cluster.daemon(name));
            if (kill) {
                cluster.kill(name);
            } else {
                cluster.stop(name);
            }
            show(context, cluster, name);
        }
    }

    @Command(name = "start", description = "Start one daemon; without its data directory it starts blank.")
    static final class Start extends OnCluster {
        @Parameters(paramLabel = "NAME", description = NAME)
        String name = "";

        @Override
        void run(CommandContext context, LocalCluster cluster) throws IOException {
            cluster.start(name);
            show(context, cluster, name);
        }
    }

    @Command(name = "add-osd", description = "Add one more OSD, and start it.")
    static final class AddOsd extends OnCluster {
        @Option(names = "--host", paramLabel = "NAME", description = "Its failure domain (default: one of its own).")
        @Nullable
        String host;

        @Option(names = "--weight", paramLabel = "W", description = "Its relative capacity (default: 1).")
        double weight = 1;

        @Option(
                names = "--class",
                paramLabel = "CLASS",
                description = "A device class for rules, such as nvme, ssd or hdd.")
        String deviceClass = "";

        @Override
        void run(CommandContext context, LocalCluster cluster) throws IOException {
            try {
                // A trial, so that nothing is listed that could never join.
                Topology.initial().withOsd(0, host == null ? "own" : host, weight, deviceClass);
            } catch (IllegalArgumentException e) {
                throw new Failure(ExitCode.USAGE, String.valueOf(e.getMessage()), e);
            }
            show(context, cluster, cluster.addOsd(host, weight, deviceClass));
        }
    }

    private static void requireLocal(DaemonConfig daemon) throws IOException {
        if (!Host.isOwn(daemon.address())) {
            throw Failure.usage(daemon.name() + " belongs to another host, at " + daemon.address() + "; stop it there");
        }
    }

    private static void show(CommandContext context, LocalCluster cluster, String name) {
        LocalCluster.Daemon daemon = cluster.ps().stream()
                .filter(line -> line.name().equals(name))
                .findFirst()
                .orElseThrow();
        context.out().result(daemon, name + (daemon.running() ? " runs as pid " + daemon.pid() : " is stopped"));
    }

    private static void show(CommandContext context, LocalCluster cluster) {
        List<LocalCluster.Daemon> daemons = cluster.ps();
        Table table = new Table("NAME", "STATE", ">PID", "ADDRESS", "HTTP", "DIR");
        daemons.forEach(daemon -> table.row(
                daemon.name(),
                daemon.running() ? "running" : "stopped",
                daemon.pid(),
                daemon.address(),
                daemon.http(),
                daemon.dir()));
        context.out().result(daemons, table.lines());
    }
}
