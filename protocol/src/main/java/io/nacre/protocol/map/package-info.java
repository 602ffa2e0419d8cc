/** The cluster map: who is up, which pools exist, and who holds each placement group. Internal. */
@NullMarked
package io.nacre.protocol.map;

import org.jspecify.annotations.NullMarked;
