/** Internal. {@code bench load}. */
@NullMarked
package io.nacre.bench.load;

import org.jspecify.annotations.NullMarked;
