/** An OSD's part in hash reports: what a copy says at a mark, and how that gets to the monitor. Internal. */
@NullMarked
package io.nacre.osd.report;

import org.jspecify.annotations.NullMarked;
