/** A cluster of real processes on loopback, and the commands that manage one. Internal. */
@NullMarked
package io.nacre.tools.cluster;

import org.jspecify.annotations.NullMarked;
