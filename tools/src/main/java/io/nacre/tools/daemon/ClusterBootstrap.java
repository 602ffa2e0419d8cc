package io.nacre.tools.daemon;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.monitor.MonitorNode;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.storage.ClaimedDirectory;
import io.nacre.storage.RocksStore;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;

/** Writes a new cluster's first map to its monitors. Starting a daemon never does, so a blank monitor cannot vote. */
public final class ClusterBootstrap {
    private ClusterBootstrap() {}

    /** Makes every listed monitor a founder. All their directories must be on this machine, and stay here. */
    public static void found(Path cluster, ClusterConfig config) {
        found(
                cluster,
                config.clusterId(),
                config.daemons().stream().filter(daemon -> !daemon.isOsd()).toList());
    }

    public static void found(Path cluster, long clusterId, List<DaemonConfig> monitors) {
        SecureRandom random = new SecureRandom();
        List<MonitorInfo> founders = monitors.stream()
                .map(monitor -> new MonitorInfo(monitor.name(), monitor.address(), random.nextLong()))
                .toList();
        for (DaemonConfig monitor : monitors) {
            try (ClaimedDirectory directory = DataFormat.MONITOR.claim(cluster, clusterId, monitor);
                    RocksStore store = directory.openStore(() -> {})) {
                MonitorNode.bootstrap(store, clusterId, founders, monitor.name());
            }
        }
    }
}
