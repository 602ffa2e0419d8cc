package io.nacre.bench.delta;

import io.nacre.client.NacreClient;
import io.nacre.protocol.map.PoolSettings;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Set;

/** What a pool holds before an outage, and what happens to it meanwhile. */
interface PoolUpdate {
    String POOL = "bench";

    PoolSettings pool();

    /** The sizes of the objects before. */
    List<Long> oldSizes();

    /** The sizes of the objects that change, after it. */
    List<Long> changedSizes();

    /** The objects after. */
    Set<String> names();

    void load(NacreClient client) throws IOException;

    void apply(NacreClient client) throws IOException;

    /** What one of {@link #names} must hold after. */
    InputStream expected(String name) throws IOException;
}
