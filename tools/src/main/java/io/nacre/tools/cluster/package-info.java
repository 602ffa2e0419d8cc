/** Internal. A cluster of real processes on loopback, and the commands that manage one. */
@NullMarked
package io.nacre.tools.cluster;

import org.jspecify.annotations.NullMarked;
