/** Internal. What passes between the leading monitor and the OSDs in a round of hash reports. */
@NullMarked
package io.nacre.protocol.audit;

import org.jspecify.annotations.NullMarked;
