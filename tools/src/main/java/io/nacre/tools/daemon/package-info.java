/** Wires a monitor or an OSD to its store, its network and its process. Internal. */
@NullMarked
package io.nacre.tools.daemon;

import org.jspecify.annotations.NullMarked;
