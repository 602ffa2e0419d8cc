package io.nacre.bench.chaos;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.tools.cluster.DirectoryTrees;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.tools.daemon.ClusterBootstrap;
import io.nacre.wire.Address;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Stands between every two processes of a cluster, on loopback and without privileges.
 *
 * <p>Every daemon's address becomes {@code localhost:PORT}, and each daemon's JVM resolves {@code localhost} to a
 * loopback address of its own. There it listens on its own port, and finds the relay on the others' ports. So the address
 * that was dialled names the sender, and the port names the receiver.
 */
final class Relay implements AutoCloseable {
    /** Stands for all clients in this process. */
    static final String CLIENTS = "clients";

    private static final String HOST = "localhost";

    private final Map<List<String>, RelayLink> links = new HashMap<>();
    private final Map<String, List<String>> jvmOptions = new HashMap<>();
    private final UdpRelay udp = new UdpRelay();
    private final TcpRelay tcp = new TcpRelay(udp);

    private Relay() throws IOException {}

    /** Call before any daemon has run. If it cannot listen, it throws a SocketException and changes nothing. */
    static Relay interpose(LocalCluster cluster) throws IOException {
        Relay relay = new Relay();
        try {
            relay.listen(cluster.config().daemons());
            relay.readdress(cluster);
        } catch (IOException | RuntimeException e) {
            relay.close();
            throw e;
        }
        relay.udp.start();
        return relay;
    }

    RelayLink link(String from, String to) {
        return links.computeIfAbsent(List.of(from, to), pair -> new RelayLink());
    }

    List<String> jvmOptions(String daemon) {
        return Objects.requireNonNull(jvmOptions.get(daemon));
    }

    long dropped() {
        return links.values().stream().mapToLong(link -> link.dropped.get()).sum();
    }

    long delayed() {
        return links.values().stream().mapToLong(link -> link.delayed.get()).sum();
    }

    void check() {
        udp.check();
    }

    private void listen(List<DaemonConfig> daemons) throws IOException {
        for (DaemonConfig to : daemons) {
            add(CLIENTS, InetAddress.getByName(HOST), to);
            for (DaemonConfig from : daemons) {
                if (!from.equals(to)) {
                    add(from.name(), home(from), to);
                }
            }
        }
    }

    private void add(String from, InetAddress dialled, DaemonConfig to) throws IOException {
        int port = to.address().port();
        RelayRoute route = new RelayRoute(
                new InetSocketAddress(dialled, port),
                new InetSocketAddress(home(to), port),
                link(from, to.name()),
                link(to.name(), from));
        tcp.add(route);
        udp.add(route);
    }

    private void readdress(LocalCluster cluster) throws IOException {
        ClusterConfig old = cluster.config();
        List<DaemonConfig> daemons = new ArrayList<>();
        for (DaemonConfig daemon : old.daemons()) {
            Path hosts = cluster.dir().resolve(daemon.name() + ".hosts");
            Files.writeString(hosts, home(daemon).getHostAddress() + " " + HOST + "\n");
            jvmOptions.put(daemon.name(), List.of("-Djdk.net.hosts.file=" + hosts));
            // The monitors' first map names their addresses.
            DirectoryTrees.delete(cluster.dataDir(daemon.name()));
            daemons.add(new DaemonConfig(
                            daemon.name(), named(daemon.address()), daemon.dir(), daemon.host(), daemon.walDir())
                    .withHttp(daemon.http()));
        }
        ClusterConfig config =
                old.withMembers(old.monitors().stream().map(Relay::named).toList(), daemons);
        ClusterBootstrap.found(cluster.dir(), config);
        ConfigFile.write(cluster.dir(), config);
    }

    private static Address named(Address address) {
        return new Address(HOST, address.port());
    }

    private static InetAddress home(DaemonConfig daemon) throws UnknownHostException {
        return InetAddress.getByAddress(new byte[] {127, 0, (byte) (daemon.isOsd() ? 2 : 1), (byte) (daemon.id() + 1)});
    }

    @Override
    public void close() {
        tcp.close();
        udp.close();
    }
}
