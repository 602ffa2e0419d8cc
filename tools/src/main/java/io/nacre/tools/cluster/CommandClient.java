package io.nacre.tools.cluster;

import io.nacre.client.NacreClient;
import io.nacre.client.internal.Admin;
import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.daemon.PidFile;
import io.nacre.wire.Address;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** A command's client. Ctrl-C closes it too, so that no half-written file stays behind. */
public final class CommandClient implements AutoCloseable {
    private final NacreClient client;
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread hook = new Thread(this::interrupt, "nacre-interrupt");

    private CommandClient(NacreClient client) {
        this.client = client;
    }

    public static CommandClient open(CommandContext context) {
        Path cluster = context.cluster();
        ClusterConfig config = ConfigFile.read(cluster);
        List<DaemonConfig> monitors =
                config.daemons().stream().filter(daemon -> !daemon.isOsd()).toList();
        if (!monitors.isEmpty()
                && monitors.stream().allMatch(monitor -> PidFile.isAbandoned(cluster, monitor.name()))) {
            context.out().note("waiting for the cluster, whose monitors are stopped; 'osdctl cluster up' starts them");
        }
        CommandClient session = new CommandClient(NacreClient.connect(
                HexFormat.of().toHexDigits(config.clusterId()),
                config.monitors().stream().map(Address::toString).toList(),
                cluster.resolve(config.keyFile()),
                context.timeout()));
        Runtime.getRuntime().addShutdownHook(session.hook);
        return session;
    }

    public NacreClient client() {
        return client;
    }

    public Admin admin() {
        return Admin.of(client);
    }

    private void interrupt() {
        client.close();
        try {
            closed.await(1, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        client.close();
        closed.countDown();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            // The hook is running, and has been told.
        }
    }
}
