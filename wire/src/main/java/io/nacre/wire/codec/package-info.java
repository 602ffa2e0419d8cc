/** Messages to bytes and back, with Kryo. Internal. */
@NullMarked
package io.nacre.wire.codec;

import org.jspecify.annotations.NullMarked;
