/** Primary-copy replication. Its invariant: every acting member durably holds every acknowledged write. Internal. */
@NullMarked
package io.nacre.osd.replication;

import org.jspecify.annotations.NullMarked;
