/**
 * Runs a node in a real process: one agent thread, Aeron over UDP, and a TCP socket beside each connection. Internal.
 */
@NullMarked
package io.nacre.wire.host;

import org.jspecify.annotations.NullMarked;
