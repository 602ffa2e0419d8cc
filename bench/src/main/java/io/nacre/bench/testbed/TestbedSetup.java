package io.nacre.bench.testbed;

import io.nacre.protocol.map.PoolSettings;
import java.nio.file.Path;
import java.util.List;

/**
 * An experiment's cluster, checked against the machine before anything starts.
 *
 * @param settings of the pool, with the first tree height
 * @param jvmOptions for the daemons
 */
public record TestbedSetup(
        Path dir, long seed, int objects, int size, PoolSettings settings, List<String> jvmOptions) {}
