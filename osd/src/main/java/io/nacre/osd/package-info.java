/** The OSD: it holds copies of placement groups, replicates writes to them, and recovers them. Internal. */
@NullMarked
package io.nacre.osd;

import org.jspecify.annotations.NullMarked;
