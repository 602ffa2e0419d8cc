/** {@code bench load}: writes to a running cluster, and reads all of it back. Internal. */
@NullMarked
package io.nacre.bench.load;

import org.jspecify.annotations.NullMarked;
