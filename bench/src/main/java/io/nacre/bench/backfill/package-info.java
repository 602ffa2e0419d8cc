/** {@code bench backfill} and {@code bench sweep}: outages, and what it costs to heal them. Internal. */
@NullMarked
package io.nacre.bench.backfill;

import org.jspecify.annotations.NullMarked;
