/** The commands that set a cluster up on real hosts, and hand out its keys. Internal. */
@NullMarked
package io.nacre.tools.setup;

import org.jspecify.annotations.NullMarked;
