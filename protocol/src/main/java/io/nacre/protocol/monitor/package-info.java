/** What OSDs and clients say to the monitors, and the session that carries it. Internal. */
@NullMarked
package io.nacre.protocol.monitor;

import org.jspecify.annotations.NullMarked;
