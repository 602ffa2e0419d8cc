/** Measures what it costs to bring a stale copy's objects up to date, by each way of pushing them. Internal. */
@NullMarked
package io.nacre.bench.delta;

import org.jspecify.annotations.NullMarked;
