/** Internal. Keys, and the sealing of connections with them. */
@NullMarked
package io.nacre.wire.auth;

import org.jspecify.annotations.NullMarked;
