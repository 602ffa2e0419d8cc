/** What clients ask of a placement group's primary, and its answers. Internal. */
@NullMarked
package io.nacre.protocol.object;

import org.jspecify.annotations.NullMarked;
