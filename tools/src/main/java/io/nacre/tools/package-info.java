/** The entry point of {@code osdctl}, whose command line is the public surface. Internal. */
@NullMarked
package io.nacre.tools;

import org.jspecify.annotations.NullMarked;
