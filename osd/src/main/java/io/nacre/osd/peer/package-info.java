/** Internal. What OSDs say to each other, and the connections that carry it. */
@NullMarked
package io.nacre.osd.peer;

import org.jspecify.annotations.NullMarked;
