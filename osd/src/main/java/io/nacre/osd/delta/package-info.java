/** Internal. Hash challenges: rebuilding an object from the pieces that a recovery's target already holds. */
@NullMarked
package io.nacre.osd.delta;

import org.jspecify.annotations.NullMarked;
