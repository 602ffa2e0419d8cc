/** Shares an OSD's memory among its clients, and lets an overload wait in a fair queue. */
@NullMarked
package io.nacre.osd.admission;

import org.jspecify.annotations.NullMarked;
