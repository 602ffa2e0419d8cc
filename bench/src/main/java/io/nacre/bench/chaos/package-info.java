/** Internal. Faults on real processes, and the experiments that measure failover and resource bounds. */
@NullMarked
package io.nacre.bench.chaos;

import org.jspecify.annotations.NullMarked;
