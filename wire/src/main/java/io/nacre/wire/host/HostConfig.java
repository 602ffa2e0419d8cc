package io.nacre.wire.host;

import io.nacre.wire.Address;
import io.nacre.wire.auth.Key;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * How a {@link Host} meets the world.
 *
 * @param listening null for a client, which only connects, and over TCP
 */
public record HostConfig(Key key, @Nullable Listening listening) {
    /**
     * What only a daemon has.
     *
     * @param address that of its TCP and UDP ports, where port 0 picks a free one
     * @param directory where Aeron's files go, in a subdirectory that is wiped
     */
    public record Listening(Address address, Path directory, Transport transport) {}

    public static HostConfig daemon(Address listen, Key key, Path directory) {
        return daemon(listen, key, directory, Transport.AERON);
    }

    public static HostConfig daemon(Address listen, Key key, Path directory, Transport transport) {
        return new HostConfig(key, new Listening(listen, directory, transport));
    }

    public static HostConfig client(Key key) {
        return new HostConfig(key, null);
    }
}
