package io.nacre.wire.host;

import io.nacre.wire.Address;
import io.nacre.wire.auth.Key;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * How a {@link Host} meets the world.
 *
 * @param listen the address of its TCP and UDP ports, where port 0 picks a free one; null if it only connects
 * @param directory where Aeron's files go, in a subdirectory that is wiped; null for the temporary directory
 */
public record HostConfig(
        @Nullable Address listen, Key key, @Nullable Path directory) {
    public static HostConfig daemon(Address listen, Key key, Path directory) {
        return new HostConfig(listen, key, directory);
    }

    public static HostConfig client(Key key) {
        return new HostConfig(null, key, null);
    }
}
