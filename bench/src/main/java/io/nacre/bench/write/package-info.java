/** Internal. {@code bench write}. */
@NullMarked
package io.nacre.bench.write;

import org.jspecify.annotations.NullMarked;
