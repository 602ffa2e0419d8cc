/** {@code osdctl sim}, the command line of the simulator in {@code io.nacre.simulation}. Internal. */
@NullMarked
package io.nacre.bench.sim;

import org.jspecify.annotations.NullMarked;
