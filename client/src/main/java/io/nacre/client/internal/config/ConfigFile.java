package io.nacre.client.internal.config;

import io.nacre.client.NacreException.InvalidInput;
import io.nacre.client.internal.DurableFiles;
import io.nacre.placement.Device;
import io.nacre.placement.Weight;
import io.nacre.protocol.map.ValueKind;
import io.nacre.wire.Address;
import io.nacre.wire.host.Transport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;

/** Reads and writes a cluster directory's {@code nacre.toml}. */
public final class ConfigFile {
    public static final String NAME = "nacre.toml";

    private static final String OFF = "off";
    private static final int MAX_BYTES = 1 << 20;

    private static final Pattern CONTROL = Pattern.compile("[\\p{Cntrl}&&[^\\t\\r\\n]]");

    private ConfigFile() {}

    /** Any failure is an {@link InvalidInput}. */
    public static ClusterConfig read(Path clusterDir) {
        Path file = clusterDir.resolve(NAME);
        if (Files.notExists(file)) {
            throw new InvalidInput("no cluster at " + clusterDir + ": it has no " + NAME
                    + "; name another directory, or create a cluster with 'osdctl cluster up'");
        }
        TomlSection top = new TomlSection(file, "the file", parse(file))
                .allowing("cluster-id", "key-file", "monitors", "transport", "daemon");
        long clusterId = top.required("cluster-id", ConfigFile::clusterId);
        List<Address> monitors = top.list("monitors", Addresses::parse);
        if (monitors.isEmpty()) {
            throw top.error("monitors", "no monitor is listed; write monitors = [\"HOST:PORT\"]");
        }
        Path keyFile = top.optional("key-file", Path::of).orElse(ClusterConfig.DEFAULT_KEY_FILE);
        Transport transport = top.optional("transport", ConfigFile::transport).orElse(Transport.AERON);
        return new ClusterConfig(clusterId, keyFile, monitors, daemons(top, clusterDir), transport);
    }

    /** Replaces the file in one durable step, so that a reader or a crash never meets half of it. */
    public static void write(Path clusterDir, ClusterConfig config) throws IOException {
        var text = new StringBuilder();
        line(text, "cluster-id", HexFormat.of().toHexDigits(config.clusterId()));
        line(text, "key-file", config.keyFile());
        line(text, "transport", config.transport() == Transport.AERON ? null : "tcp");
        text.append(config.monitors().stream()
                .map(ConfigFile::quoted)
                .collect(Collectors.joining(", ", "monitors = [", "]\n")));
        for (DaemonConfig daemon : config.daemons()) {
            text.append("\n[[daemon]]\n");
            line(text, "name", daemon.name());
            line(text, "address", daemon.address());
            if (!DaemonConfig.defaultHttp(daemon.address()).equals(daemon.http())) {
                line(text, "http", daemon.http() == null ? OFF : daemon.http());
            }
            line(text, "dir", daemon.dir());
            line(text, "host", daemon.host());
            line(text, "wal-dir", daemon.walDir());
            line(text, "class", daemon.deviceClass().isEmpty() ? null : daemon.deviceClass());
            if (daemon.weight() != 1) {
                text.append("weight = ").append(daemon.weight()).append('\n');
            }
            line(text, "capacity", daemon.capacity() == null ? null : ValueKind.SIZE.format(daemon.capacity()));
        }
        Path tempFile = Files.createTempFile(clusterDir, NAME, ".new");
        try {
            Files.writeString(tempFile, text);
            DurableFiles.replace(tempFile, clusterDir.resolve(NAME));
        } finally {
            Files.deleteIfExists(tempFile);
        }
    }

    private static TomlParseResult parse(Path file) {
        String text = TextFiles.read(file, MAX_BYTES);
        // TOML allows none, and one in a comment trips an assertion in the parser.
        Matcher control = CONTROL.matcher(text);
        if (control.find()) {
            throw new InvalidInput("%s, line %d: the control character U+%04X is not allowed; remove it"
                    .formatted(file, text.substring(0, control.end()).lines().count(), (int)
                            text.charAt(control.start())));
        }
        TomlParseResult toml;
        try {
            toml = Toml.parse(text);
        } catch (StackOverflowError e) {
            throw new InvalidInput(file + " nests brackets too deeply; is it the right file?");
        }
        if (toml.hasErrors()) {
            TomlParseError first = toml.errors().get(0);
            throw new InvalidInput("%s, line %d, column %d: %s"
                    .formatted(file, first.position().line(), first.position().column(), first.getMessage()));
        }
        return toml;
    }

    private static List<DaemonConfig> daemons(TomlSection top, Path clusterDir) {
        List<DaemonConfig> daemons = new ArrayList<>();
        Map<Object, String> owners = new HashMap<>();
        for (TomlSection section : top.sections("daemon")) {
            section.allowing("name", "address", "http", "dir", "host", "wal-dir", "weight", "class", "capacity");
            String name = section.required("name", ConfigFile::daemonName);
            Address address = section.required("address", Addresses::parse);
            var daemon = new DaemonConfig(
                    name,
                    address,
                    section.optional("dir", Path::of).orElse(Path.of(name)),
                    section.optional("host", String::strip).orElse(DaemonConfig.ownHost(name)),
                    section.optional("wal-dir", Path::of).orElse(null),
                    section.number("weight", 1, (long) Weight.MAX.value()),
                    section.optional("class", text -> new Device(0, name, text.strip()).deviceClass())
                            .orElse(""),
                    section.size("capacity", DaemonConfig::parseCapacity).orElse(null),
                    section.optional("http", ConfigFile::http)
                            .orElse(Optional.of(DaemonConfig.defaultHttp(address)))
                            .orElse(null));
            if (daemon.capacity() != null && !daemon.isOsd()) {
                throw section.error("capacity", "only an OSD has a capacity; remove it from " + name);
            }
            BiConsumer<String, Object> claim = (key, value) -> {
                String owner = owners.putIfAbsent(value, name);
                if (owner != null) {
                    throw section.error(key, "%s %s is taken by %s; give each its own".formatted(key, value, owner));
                }
            };
            claim.accept("name", name);
            claim.accept("address", daemon.address());
            claim.accept(
                    "dir", clusterDir.resolve(daemon.dir()).toAbsolutePath().normalize());
            if (daemon.walDir() != null) {
                claim.accept(
                        "wal-dir",
                        clusterDir.resolve(daemon.walDir()).toAbsolutePath().normalize());
            }
            daemons.add(daemon);
        }
        checkHttpPorts(top.sections("daemon"), daemons);
        return daemons;
    }

    /** Daemons with one host in their addresses share a machine, where an HTTP server could take another's port. */
    private static void checkHttpPorts(List<TomlSection> sections, List<DaemonConfig> daemons) {
        Map<Address, String> owners = new HashMap<>();
        daemons.forEach(daemon -> owners.put(
                Addresses.canonical(daemon.address().host(), daemon.address().port()), daemon.name()));
        for (int i = 0; i < daemons.size(); i++) {
            DaemonConfig daemon = daemons.get(i);
            Address http = daemon.http();
            String owner = http == null
                    ? null
                    : owners.putIfAbsent(Addresses.canonical(daemon.address().host(), http.port()), daemon.name());
            if (owner != null) {
                TomlSection section = sections.get(i);
                throw section.error(
                        section.table().contains("http") ? "http" : "address",
                        "%s would serve HTTP at %s, whose port is taken by %s; set http to another address, or to \"off\""
                                .formatted(daemon.name(), http, owner));
            }
        }
    }

    private static Optional<Address> http(String text) {
        try {
            return text.strip().equalsIgnoreCase(OFF) ? Optional.empty() : Optional.of(Addresses.parse(text));
        } catch (InvalidInput e) {
            throw new InvalidInput(e.getMessage() + ", or \"off\"");
        }
    }

    private static Transport transport(String text) {
        return switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "aeron" -> Transport.AERON;
            case "tcp" -> Transport.TCP;
            default -> throw new InvalidInput("'" + text + "' is not a transport; write \"aeron\" or \"tcp\"");
        };
    }

    public static long clusterId(String text) {
        if (!text.strip().matches("\\p{XDigit}{16}")) {
            throw new InvalidInput("'" + text + "' is not a cluster id, which has 16 hex digits");
        }
        return HexFormat.fromHexDigitsToLong(text.strip());
    }

    private static String daemonName(String text) {
        if (!DaemonConfig.NAME.matcher(text.strip()).matches()) {
            throw new InvalidInput("'" + text + "' is not a daemon's name; write osd.N or mon.N");
        }
        return text.strip();
    }

    private static void line(StringBuilder text, String key, @Nullable Object value) {
        if (value != null) {
            text.append(key).append(" = ").append(quoted(value)).append('\n');
        }
    }

    private static String quoted(Object value) {
        return "\"" + Toml.tomlEscape(value.toString()) + "\"";
    }
}
