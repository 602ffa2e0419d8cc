/** Internal. What clients ask of a placement group's primary, and its answers. */
@NullMarked
package io.nacre.protocol.object;

import org.jspecify.annotations.NullMarked;
