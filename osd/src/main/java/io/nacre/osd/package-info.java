/** Internal. The OSD: it holds copies of placement groups, replicates writes to them, and recovers them. */
@NullMarked
package io.nacre.osd;

import org.jspecify.annotations.NullMarked;
