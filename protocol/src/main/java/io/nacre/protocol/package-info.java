/** The ids of the messages that clients, OSDs and monitors share. Internal. */
@NullMarked
package io.nacre.protocol;

import org.jspecify.annotations.NullMarked;
