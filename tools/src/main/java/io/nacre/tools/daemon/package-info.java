/** Internal. Wires a monitor or an OSD to its store, its network and its process. */
@NullMarked
package io.nacre.tools.daemon;

import org.jspecify.annotations.NullMarked;
