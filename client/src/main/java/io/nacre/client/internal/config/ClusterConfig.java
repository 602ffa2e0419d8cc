package io.nacre.client.internal.config;

import io.nacre.wire.Address;
import io.nacre.wire.host.Transport;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What {@code nacre.toml} says. Paths are as written: resolve them against the cluster directory.
 *
 * @param monitors where to look for the monitors; the map may name others
 * @param transport how daemons reach each other; clients always use TCP
 */
public record ClusterConfig(
        long clusterId, Path keyFile, List<Address> monitors, List<DaemonConfig> daemons, Transport transport) {
    public static final Path DEFAULT_KEY_FILE = Path.of("key");

    public ClusterConfig {
        monitors = List.copyOf(monitors);
        daemons = List.copyOf(daemons);
    }

    /** With the default transport. */
    public ClusterConfig(long clusterId, Path keyFile, List<Address> monitors, List<DaemonConfig> daemons) {
        this(clusterId, keyFile, monitors, daemons, Transport.AERON);
    }

    public ClusterConfig withMembers(List<Address> newMonitors, List<DaemonConfig> newDaemons) {
        return new ClusterConfig(clusterId, keyFile, newMonitors, newDaemons, transport);
    }

    public Optional<DaemonConfig> daemon(String name) {
        return daemons.stream().filter(daemon -> daemon.name().equals(name)).findFirst();
    }
}
