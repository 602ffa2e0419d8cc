/** What passes between the leading monitor and the OSDs in an audit. Internal. */
@NullMarked
package io.nacre.protocol.audit;

import org.jspecify.annotations.NullMarked;
