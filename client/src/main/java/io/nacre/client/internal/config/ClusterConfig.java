package io.nacre.client.internal.config;

import io.nacre.wire.Address;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What {@code nacre.toml} says. Paths are as written: resolve them against the cluster directory.
 *
 * @param monitors where to look for the monitors; the map may name others
 */
public record ClusterConfig(long clusterId, Path keyFile, List<Address> monitors, List<DaemonConfig> daemons) {
    public static final Path DEFAULT_KEY_FILE = Path.of("key");

    public ClusterConfig {
        monitors = List.copyOf(monitors);
        daemons = List.copyOf(daemons);
    }

    public Optional<DaemonConfig> daemon(String name) {
        return daemons.stream().filter(daemon -> daemon.name().equals(name)).findFirst();
    }
}
