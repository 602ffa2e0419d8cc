package io.nacre.client.internal.config;

import io.nacre.protocol.map.Sizes;
import io.nacre.wire.Address;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One daemon's section of the configuration. A relative path starts at the cluster directory.
 *
 * @param name {@code osd.N} or {@code mon.N}
 * @param host the failure domain that an OSD joins
 * @param walDir where the write-ahead log goes, if not in {@code dir}
 * @param weight what an OSD joins with, like {@code deviceClass}, which is empty for none
 * @param capacity the bytes that an OSD may store, if less than its disk holds
 * @param http where metrics, health and the status page are served, or null for nowhere
 */
public record DaemonConfig(
        String name,
        Address address,
        Path dir,
        String host,
        @Nullable Path walDir,
        double weight,
        String deviceClass,
        @Nullable Long capacity,
        @Nullable Address http) {
    private static final int HTTP_OFFSET = 1000;
    private static final long MIN_CAPACITY = 1 << 20;
    static final Pattern NAME = Pattern.compile("(osd|mon)\\.(0|[1-9]\\d{0,5})");

    /** With a weight of 1, no device class, no capacity and the default HTTP address. */
    public DaemonConfig(String name, Address address, Path dir, String host, @Nullable Path walDir) {
        this(name, address, dir, host, walDir, 1, "", null, defaultHttp(address));
    }

    /** Loopback, whatever the daemon's own host is, since HTTP asks for no key. */
    public static Address defaultHttp(Address address) {
        int above = address.port() + HTTP_OFFSET;
        return new Address("127.0.0.1", above <= Addresses.MAX_PORT ? above : address.port() - HTTP_OFFSET);
    }

    /** Throws {@link IllegalArgumentException} with cause and remedy. */
    public static long parseCapacity(String text) {
        long bytes = Sizes.parse(text);
        if (bytes < MIN_CAPACITY) {
            throw new IllegalArgumentException(
                    "a capacity of " + Sizes.format(bytes) + " is too small; use 1 MiB or more");
        }
        return bytes;
    }

    public DaemonConfig withCapacity(@Nullable Long bytes) {
        return new DaemonConfig(name, address, dir, host, walDir, weight, deviceClass, bytes, http);
    }

    public DaemonConfig withHttp(@Nullable Address at) {
        return new DaemonConfig(name, address, dir, host, walDir, weight, deviceClass, capacity, at);
    }

    /** The base URL, with no slash at its end. */
    public @Nullable String httpUrl() {
        return http == null ? null : "http://" + http;
    }

    /** The host of a daemon that shares none. It is not the daemon's own name, which the topology gives to the OSD. */
    public static String ownHost(String name) {
        return "host-" + name.replace('.', '-');
    }

    public boolean isOsd() {
        return name.startsWith("osd.");
    }

    /** The number in the name. */
    public int id() {
        return Integer.parseInt(name.substring(name.indexOf('.') + 1));
    }
}
