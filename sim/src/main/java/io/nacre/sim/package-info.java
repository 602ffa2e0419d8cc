/** Internal. Simulated time, network and disks. */
@NullMarked
package io.nacre.sim;

import org.jspecify.annotations.NullMarked;
