/** What a daemon's or client's logic sees of the world: time, randomness and ordered connections. Internal. */
@NullMarked
package io.nacre.wire;

import org.jspecify.annotations.NullMarked;
