/** Reads the directory of an OSD that is not running. Internal. */
@NullMarked
package io.nacre.tools.store;

import org.jspecify.annotations.NullMarked;
