/** Hash challenges: rebuilding an object from the pieces that a recovery's target already holds. Internal. */
@NullMarked
package io.nacre.osd.delta;

import org.jspecify.annotations.NullMarked;
