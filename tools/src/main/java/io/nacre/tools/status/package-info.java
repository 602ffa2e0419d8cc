/** The picture of a cluster that the status page and the terminal share, and its drawing as text. Internal. */
@NullMarked
package io.nacre.tools.status;

import org.jspecify.annotations.NullMarked;
