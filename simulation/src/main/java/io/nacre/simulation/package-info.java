/**
 * A whole cluster of real monitors, OSDs and clients on fake time, network and disks. A scenario drives a {@link
 * io.nacre.simulation.SimCluster} step by step, and {@link io.nacre.simulation.Simulation} plays random seeds.
 * Internal.
 */
@NullMarked
package io.nacre.simulation;

import org.jspecify.annotations.NullMarked;
