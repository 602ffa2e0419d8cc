/**
 * Fake time, network and disks, on which unit tests and the simulator run real nodes. Start at {@link
 * io.nacre.fakes.SimWorld}. Internal.
 */
@NullMarked
package io.nacre.fakes;

import org.jspecify.annotations.NullMarked;
