package io.nacre.tools.setup;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.daemon.ClusterBootstrap;
import io.nacre.wire.Address;
import io.nacre.wire.auth.Key;
import io.nacre.wire.host.Host;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Founds a cluster with one monitor, on that monitor's host. The others start blank and are admitted, so no store ever
 * travels, and no copy is left from which a monitor could get its vote back after it forgot how it voted.
 */
@Command(
        name = "init",
        description = "Found a cluster: write nacre.toml, the key and mon.0's store. Run it once, on mon.0's host.",
        footer = "%nWithout options: a monitor and three OSDs on loopback.")
public final class InitCommand extends Subcommand {
    private static final String LOOPBACK = "127.0.0.1";

    record Listed(
            String name, String address, Path dir, @Nullable Path walDir) {}

    record Founded(String clusterId, Path dir, List<Listed> daemons) {}

    @Option(
            names = "--mon",
            paramLabel = "DAEMON",
            description = "A monitor, as " + DaemonSpecParser.FORM + "; repeat it. Default port: 7000 plus its number.")
    List<String> monitors = new ArrayList<>();

    @Option(
            names = "--osd",
            paramLabel = "DAEMON",
            description = "An OSD, likewise. Default port: 7100 plus its number.")
    List<String> osds = new ArrayList<>();

    @Override
    protected void run(CommandContext context) throws IOException {
        Path dir = context.cluster();
        List<DaemonConfig> daemons = DaemonSpecParser.of(
                dir,
                monitors.isEmpty() ? List.of(LOOPBACK) : monitors,
                monitors.isEmpty() && osds.isEmpty() ? Collections.nCopies(3, LOOPBACK) : osds);
        DaemonConfig founder = daemons.get(0);
        NewDirectory.check(dir, "a cluster is founded only once, so use it as it is, or name a new one with --cluster");
        for (Path own : directoriesOf(dir, founder)) {
            NewDirectory.check(own, "give mon.0 an empty directory");
        }
        if (!Host.isOwn(founder.address())) {
            throw Failure.usage("'" + founder.address().host() + "' is not an address of this machine;"
                    + " run init on the host of the first --mon, where its store is made");
        }
        List<Address> seeds = daemons.stream()
                .filter(daemon -> !daemon.isOsd())
                .map(DaemonConfig::address)
                .toList();
        var config = new ClusterConfig(new SecureRandom().nextLong(), ClusterConfig.DEFAULT_KEY_FILE, seeds, daemons);
        found(dir, config, founder);
        report(context, config);
    }

    private static void found(Path dir, ClusterConfig config, DaemonConfig founder) throws IOException {
        NewDirectory.create(dir);
        // First, because it is never replaced: of two runs at once, one stops here.
        Path key = dir.resolve(config.keyFile());
        Key.generate().write(key);
        try {
            ClusterBootstrap.found(dir, config.clusterId(), List.of(founder));
        } catch (RuntimeException e) {
            for (Path own : directoriesOf(dir, founder)) {
                NewDirectory.clear(own);
            }
            NewDirectory.clear(dir);
            throw e;
        }
        // Last, so that a cluster which has the file has its monitor too.
        ConfigFile.write(dir, config);
    }

    private static List<Path> directoriesOf(Path cluster, DaemonConfig daemon) {
        return Stream.of(daemon.dir(), daemon.walDir())
                .filter(Objects::nonNull)
                .map(cluster::resolve)
                .toList();
    }

    private static void report(CommandContext context, ClusterConfig config) {
        String id = HexFormat.of().toHexDigits(config.clusterId());
        List<Listed> listed = config.daemons().stream()
                .map(each -> new Listed(each.name(), each.address().toString(), each.dir(), each.walDir()))
                .toList();
        List<String> lines = new ArrayList<>(List.of("founded cluster " + id + " in " + context.cluster()));
        listed.forEach(each -> lines.add("  %-7s %s".formatted(each.name(), each.address())));
        if (!DaemonSpecParser.isLoopback(config.monitors().get(0))) {
            lines.add("give every other host the result of 'osdctl key export daemon DIR', and never mon.0's store");
        }
        lines.add("start each daemon on its host, with 'osdctl mon run NAME' or 'osdctl osd run NAME'");
        if (config.monitors().size() > 1) {
            lines.add("then admit each monitor after the first, with 'osdctl mon add NAME'");
        }
        context.out().result(new Founded(id, context.cluster(), listed), lines);
    }
}
