package io.nacre.client.internal.config;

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
 */
public record DaemonConfig(
        String name,
        Address address,
        Path dir,
        String host,
        @Nullable Path walDir) {
    static final Pattern NAME = Pattern.compile("(osd|mon)\\.(0|[1-9]\\d{0,5})");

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
