package io.nacre.fakes;

import io.nacre.wire.auth.Key;
import io.nacre.wire.host.HostConfig;
import java.nio.file.Path;

/** The contract on connections from a client to a daemon. */
class TcpNetworkTest extends RealNetworkContract {
    @Override
    HostConfig clientConfig(Key own, Path scratch) {
        return HostConfig.client(own);
    }
}
