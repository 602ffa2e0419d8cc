/** What only the leader does: watch the OSDs, draft the next map, and answer. None of its state is stored. Internal. */
@NullMarked
package io.nacre.monitor.leader;

import org.jspecify.annotations.NullMarked;
