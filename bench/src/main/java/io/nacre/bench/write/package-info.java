/** Internal. {@code bench write} and {@code bench tree-cost}. */
@NullMarked
package io.nacre.bench.write;

import org.jspecify.annotations.NullMarked;
