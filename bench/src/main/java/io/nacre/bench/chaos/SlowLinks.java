package io.nacre.bench.chaos;

import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.util.List;

/** Lets another benchmark limit the rate between a cluster's daemons, through the {@link Relay}. */
public final class SlowLinks implements AutoCloseable {
    private final Relay relay;

    /** Call before any daemon has run. */
    public SlowLinks(LocalCluster cluster) throws IOException {
        relay = Relay.interpose(cluster);
    }

    /** What the daemon must be started with. */
    public List<String> jvmOptions(String daemon) {
        return relay.jvmOptions(daemon);
    }

    /** Limits each direction, in bytes of datagrams a second. */
    public void limit(String one, String other, long rate) {
        relay.link(one, other).limit(rate);
        relay.link(other, one).limit(rate);
    }

    @Override
    public void close() {
        relay.close();
    }
}
