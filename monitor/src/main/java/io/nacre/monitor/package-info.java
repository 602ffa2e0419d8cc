/** The monitor daemon's logic. Internal. */
@NullMarked
package io.nacre.monitor;

import org.jspecify.annotations.NullMarked;
