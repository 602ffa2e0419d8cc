/** Internal. A whole cluster of real monitors, OSDs and clients on simulated time, network and disks. */
@NullMarked
package io.nacre.simulation;

import org.jspecify.annotations.NullMarked;
