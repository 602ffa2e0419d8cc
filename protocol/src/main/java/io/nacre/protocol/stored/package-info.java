/** The stored form of the map, which monitors and OSDs share. Internal. */
@NullMarked
package io.nacre.protocol.stored;

import org.jspecify.annotations.NullMarked;
