/** Finds damage in the copies of a PG, and repairs it from a copy that the checksums prove good. Internal. */
@NullMarked
package io.nacre.osd.scrub;

import org.jspecify.annotations.NullMarked;
