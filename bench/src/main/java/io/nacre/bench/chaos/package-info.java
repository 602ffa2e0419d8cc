/** Faults on real processes, and the experiments that measure failover and resource bounds. Internal. */
@NullMarked
package io.nacre.bench.chaos;

import org.jspecify.annotations.NullMarked;
