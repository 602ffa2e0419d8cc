/** Makes a stale copy equal to the primary's: three ways to find what differs, and one way to push it. Internal. */
@NullMarked
package io.nacre.osd.recovery;

import org.jspecify.annotations.NullMarked;
