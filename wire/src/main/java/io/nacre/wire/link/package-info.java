/** Ordered, authenticated connections as a deterministic state machine over lossy frames. Internal. */
@NullMarked
package io.nacre.wire.link;

import org.jspecify.annotations.NullMarked;
