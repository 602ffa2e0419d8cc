/** Internal. The ids of the messages that clients, OSDs and monitors share. */
@NullMarked
package io.nacre.protocol;

import org.jspecify.annotations.NullMarked;
