package io.nacre.fakes;

import io.nacre.wire.Address;
import io.nacre.wire.auth.Key;
import io.nacre.wire.host.HostConfig;
import java.nio.file.Path;

/** The contract on connections from one daemon to another. */
class AeronNetworkTest extends RealNetworkContract {
    @Override
    HostConfig clientConfig(Key own, Path scratch) {
        return HostConfig.daemon(new Address("127.0.0.1", 0), own, scratch);
    }
}
