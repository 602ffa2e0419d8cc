/** Internal. Messages to bytes and back, with Kryo. */
@NullMarked
package io.nacre.wire.codec;

import org.jspecify.annotations.NullMarked;
