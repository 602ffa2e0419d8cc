/** What the parts of a PG know of the OSD and of the map. Internal. */
@NullMarked
package io.nacre.osd.context;

import org.jspecify.annotations.NullMarked;
