/** Microbenchmarks, and the command that runs them. Internal. */
@NullMarked
package io.nacre.bench.jmh;

import org.jspecify.annotations.NullMarked;
