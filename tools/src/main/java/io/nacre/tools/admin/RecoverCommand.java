package io.nacre.tools.admin;

import io.nacre.client.NacreClient;
import io.nacre.client.NacreException;
import io.nacre.client.internal.Admin;
import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.daemon.MonitorRecovery;
import io.nacre.tools.daemon.PidFile;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "recover",
        description = "With the monitors stopped: make one the only monitor, with the map that the OSDs hold.")
final class RecoverCommand extends Subcommand {
    private static final Duration LISTEN = Duration.ofSeconds(1);

    private record Result(String monitor, String address, List<Integer> waitsFor, List<Integer> without) {}

    @Parameters(
            paramLabel = "NAME",
            description = "A monitor of nacre.toml on this host. Its directory may be old or missing.")
    String name = "";

    @Option(
            names = "--without",
            paramLabel = "OSD_ID",
            description = "Do not wait for this OSD, and give up any write that only it has. May be repeated.")
    List<String> without = new ArrayList<>();

    @Option(names = "--yes", description = "Confirm that the other monitors lose their votes.")
    boolean yes;

    @Override
    protected void run(CommandContext context) {
        String chosen = DaemonNames.monitor(name);
        List<Integer> givenUp =
                without.stream().map(DaemonNames::osdId).distinct().sorted().toList();
        ClusterConfig config = ConfigFile.read(context.cluster());
        DaemonConfig monitor = config.daemon(chosen)
                .orElseThrow(() -> Failure.usage(ConfigFile.NAME + " lists no daemon " + chosen
                        + "; run this on that monitor's host, or add its section"));
        if (!yes) {
            throw Failure.usage(
                    "this makes " + chosen
                            + " the only monitor, and takes the others' votes away; if a majority of them is lost or went back in time, repeat it with --yes");
        }
        requireStopped(context, config);
        List<Integer> awaited = MonitorRecovery.request(context.cluster(), config, monitor, givenUp);
        context.out()
                .result(
                        new Result(chosen, monitor.address().toString(), awaited, givenUp),
                        List.of(
                                chosen + " will rebuild the map from the OSDs"
                                        + (givenUp.isEmpty() ? "" : ", without " + Names.osds(givenUp)),
                                "start it and every OSD; 'osdctl status' says which it still waits for",
                                "then start any other monitor, and admit it with 'osdctl mon add'"));
    }

    private static void requireStopped(CommandContext context, ClusterConfig config) {
        for (DaemonConfig daemon : config.daemons()) {
            if (!daemon.isOsd()
                    && PidFile.owner(context.cluster(), daemon.name()).isPresent()) {
                throw Failure.failed(daemon.name() + " is running; stop every monitor first");
            }
        }
        // Those on other hosts. One without a quorum does no harm: it takes the new map, and waits to be admitted.
        try (NacreClient client = NacreClient.connect(context.cluster(), LISTEN)) {
            ClusterStatus status = Admin.of(client).status();
            if (status.quorum()) {
                throw Failure.failed("the monitors have a quorum under " + status.leader()
                        + "; replace one with 'osdctl mon add', or stop them all first");
            }
        } catch (NacreException.Unavailable silent) {
            // As it should be.
        }
    }
}
