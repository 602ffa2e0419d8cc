/** Internal. The monitor daemon's logic. */
@NullMarked
package io.nacre.monitor;

import org.jspecify.annotations.NullMarked;
