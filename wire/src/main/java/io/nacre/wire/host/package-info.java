/**
 * Runs a node in a real process: one thread, a TCP socket for each connection, and Aeron between daemons. Internal.
 */
@NullMarked
package io.nacre.wire.host;

import org.jspecify.annotations.NullMarked;
