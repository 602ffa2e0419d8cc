/**
 * Pure functions from a placement group to OSDs. Start at {@link io.nacre.placement.Topology}. Everything is immutable,
 * and placement uses integer arithmetic only, so every JVM gives the same result.
 */
@NullMarked
package io.nacre.placement;

import org.jspecify.annotations.NullMarked;
