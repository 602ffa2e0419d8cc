/** Keys, and the sealing of connections with them. Internal. */
@NullMarked
package io.nacre.wire.auth;

import org.jspecify.annotations.NullMarked;
