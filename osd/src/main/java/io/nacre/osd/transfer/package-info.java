/** Moves a large object's chunks to the copies that lack them, for catch-up, recovery and repair alike. Internal. */
@NullMarked
package io.nacre.osd.transfer;

import org.jspecify.annotations.NullMarked;
