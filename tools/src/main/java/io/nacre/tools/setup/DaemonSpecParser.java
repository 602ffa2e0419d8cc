package io.nacre.tools.setup;

import io.nacre.client.internal.config.Addresses;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Text;
import io.nacre.wire.Address;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Turns the options of {@code init} into daemons. Each is {@code HOST[:PORT][,dir=PATH][,wal-dir=PATH]}. */
final class DaemonSpecParser {
    static final String FORM = "HOST[:PORT][,dir=PATH][,wal-dir=PATH]";
    private static final int FIRST_MONITOR_PORT = 7000;
    private static final int FIRST_OSD_PORT = 7100;
    private static final int MAX_MONITORS = 7;
    private static final List<String> KEYS = List.of("dir", "wal-dir");

    private final Path cluster;
    private final List<DaemonConfig> daemons = new ArrayList<>();
    private final Map<Object, String> owners = new HashMap<>();

    private DaemonSpecParser(Path cluster) {
        this.cluster = cluster;
    }

    /** The monitors and then the OSDs, numbered as they were given. */
    static List<DaemonConfig> of(Path cluster, List<String> monitors, List<String> osds) {
        if (monitors.size() > MAX_MONITORS) {
            throw Failure.usage("a cluster has at most " + MAX_MONITORS + " monitors; three or five are usual");
        }
        DaemonSpecParser layout = new DaemonSpecParser(cluster);
        for (int id = 0; id < monitors.size(); id++) {
            layout.add("mon." + id, monitors.get(id), FIRST_MONITOR_PORT + id);
        }
        for (int id = 0; id < osds.size(); id++) {
            layout.add("osd." + id, osds.get(id), FIRST_OSD_PORT + id);
        }
        return List.copyOf(layout.daemons);
    }

    static boolean isLoopback(Address address) {
        return address.host().matches("localhost|127(\\.\\d+){3}|[0:]+:0*1");
    }

    private void add(String name, String text, int defaultPort) {
        List<String> parts = Stream.of(text.split(",", -1)).map(String::strip).toList();
        Address address = address(parts.get(0), defaultPort);
        Map<String, Path> paths = paths(parts.subList(1, parts.size()));
        if (!daemons.isEmpty()
                && isLoopback(address) != isLoopback(daemons.get(0).address())) {
            throw Failure.usage("%s and %s cannot reach each other, as only one is on loopback; give each its host"
                    .formatted(daemons.get(0).address(), address));
        }
        Path dir = paths.getOrDefault("dir", Path.of(name));
        Path wal = paths.get("wal-dir");
        claim(name, Addresses.canonical(address.host(), address.port()));
        claim(
                name + "'s HTTP server",
                Addresses.canonical(
                        address.host(), DaemonConfig.defaultHttp(address).port()));
        claim(name, cluster.resolve(dir).toAbsolutePath().normalize());
        if (wal != null) {
            claim(name, cluster.resolve(wal).toAbsolutePath().normalize());
        }
        daemons.add(new DaemonConfig(name, address, dir, failureDomain(name, address), wal));
    }

    private static Address address(String text, int defaultPort) {
        boolean hasPort = text.lastIndexOf(':') > text.lastIndexOf(']');
        if (!text.startsWith("[") && text.indexOf(':') != text.lastIndexOf(':')) {
            throw Failure.usage("'" + text + "' is not an address; put an IPv6 address in brackets, as in [fd00::1]");
        }
        Address address = Addresses.parse((hasPort ? text : text + ":" + defaultPort).toLowerCase(Locale.ROOT));
        if (address.host().matches("[0.:]+")) {
            throw Failure.usage("others cannot connect to " + address + "; give the host's own name or address");
        }
        return address;
    }

    private static Map<String, Path> paths(List<String> parts) {
        Map<String, Path> paths = new HashMap<>();
        for (String part : parts) {
            String[] pair = part.split("\\s*=\\s*", 2);
            if (pair.length < 2 || pair[1].isEmpty()) {
                throw Failure.usage("'" + part + "' is not KEY=PATH; write " + FORM + ", one daemon to an option");
            }
            if (!KEYS.contains(pair[0])) {
                throw Failure.usage("unknown key '" + pair[0] + "'; " + Text.suggest(pair[0], KEYS));
            }
            if (paths.put(pair[0], Path.of(pair[1])) != null) {
                throw Failure.usage("'" + pair[0] + "' is given twice for one daemon; keep one");
            }
        }
        return paths;
    }

    /** OSDs at one address share a failure domain, unless the whole cluster is a trial on loopback. */
    private static String failureDomain(String name, Address address) {
        return isLoopback(address)
                ? DaemonConfig.ownHost(name)
                : "host-" + address.host().replaceAll("[:%]", "_");
    }

    private void claim(String name, Object addressOrPath) {
        String owner = owners.putIfAbsent(addressOrPath, name);
        if (owner != null) {
            throw Failure.usage("%s of %s is taken by %s; %s needs each address and path once, also across hosts"
                    .formatted(addressOrPath, name, owner, ConfigFile.NAME));
        }
    }
}
