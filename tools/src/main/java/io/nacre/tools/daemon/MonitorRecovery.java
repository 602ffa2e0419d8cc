package io.nacre.tools.daemon;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.monitor.MonitorConfig;
import io.nacre.monitor.MonitorNode;
import io.nacre.monitor.state.RecoveryRequest;
import io.nacre.storage.ClaimedDirectory;
import io.nacre.storage.CorruptionException;
import io.nacre.storage.RocksStore;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;

/** Prepares a stopped monitor's directory, so that its next start rebuilds the map from the OSDs. */
public final class MonitorRecovery {
    private MonitorRecovery() {}

    /** Returns the OSDs of {@code nacre.toml} that it will wait for. The OSDs' maps may name more. */
    public static List<Integer> request(
            Path cluster, ClusterConfig config, DaemonConfig monitor, List<Integer> givenUp) {
        List<Integer> expected = config.daemons().stream()
                .filter(DaemonConfig::isOsd)
                .map(DaemonConfig::id)
                .filter(id -> !givenUp.contains(id))
                .toList();
        try (ClaimedDirectory directory = DataFormat.MONITOR.claim(cluster, config.clusterId(), monitor);
                RocksStore store = directory.openStore(() -> {})) {
            MonitorNode.recover(
                    store,
                    new MonitorConfig(monitor.name(), config.clusterId(), monitor.address(), config.monitors()),
                    new RecoveryRequest(expected, givenUp),
                    new SecureRandom());
        } catch (CorruptionException e) {
            throw new Failure(
                    ExitCode.FAILED,
                    "the store of " + monitor.name() + " is damaged; move " + cluster.resolve(monitor.dir())
                            + " away, with any wal-dir, and run this again, since the map comes from the OSDs",
                    e);
        }
        return expected;
    }
}
