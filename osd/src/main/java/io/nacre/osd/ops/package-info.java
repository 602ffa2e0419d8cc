/** What each client operation means: the answer to a read, and the change that a write makes. Internal. */
@NullMarked
package io.nacre.osd.ops;

import org.jspecify.annotations.NullMarked;
