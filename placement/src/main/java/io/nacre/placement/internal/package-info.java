/** The workings of placement, and the topology's byte and text forms. Internal. */
@NullMarked
package io.nacre.placement.internal;

import org.jspecify.annotations.NullMarked;
