/** What OSDs say to each other, and the connections that carry it. Internal. */
@NullMarked
package io.nacre.osd.peer;

import org.jspecify.annotations.NullMarked;
