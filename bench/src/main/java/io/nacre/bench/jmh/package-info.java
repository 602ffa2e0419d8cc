/** Internal. Microbenchmarks, and the command that runs them. */
@NullMarked
package io.nacre.bench.jmh;

import org.jspecify.annotations.NullMarked;
