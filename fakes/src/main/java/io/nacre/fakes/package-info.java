/** Internal. Simulated time, network and disks. */
@NullMarked
package io.nacre.fakes;

import org.jspecify.annotations.NullMarked;
