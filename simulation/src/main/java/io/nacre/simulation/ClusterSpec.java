package io.nacre.simulation;

import io.nacre.fakes.SimObserver;
import io.nacre.fakes.Trace;
import io.nacre.protocol.map.PoolSettings;
import java.util.function.Consumer;

/** The shape of a simulated cluster, before it starts. */
public final class ClusterSpec {
    final long seed;
    int osds = 3;
    int monitors = 1;
    PoolSettings pool =
            PoolSettings.DEFAULTS.with("pgs", "1").with("chunk-size", "4096").with("extent-threshold", "4096");
    SimObserver trace = new SimObserver() {};

    ClusterSpec(long seed) {
        this.seed = seed;
    }

    public ClusterSpec osds(int count) {
        osds = count;
        return this;
    }

    public ClusterSpec monitors(int count) {
        monitors = count;
        return this;
    }

    /** Changes a setting of the pool, as {@code osdctl pool create} takes it. It starts with one PG and 4 KiB chunks in extents. */
    public ClusterSpec pool(String key, Object value) {
        pool = pool.with(key, value.toString());
        return this;
    }

    /** Has every message and event described. */
    public ClusterSpec trace(Consumer<String> lines) {
        trace = new Trace(lines);
        return this;
    }

    /** Returns once the pool is clean. */
    public SimCluster start() {
        var cluster = new SimCluster(this, new Coverage());
        cluster.boot();
        return cluster;
    }

    @Override
    public String toString() {
        return monitors + " monitors, " + osds + " OSDs, " + pool;
    }
}
