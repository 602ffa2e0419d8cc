/** {@code bench churn}: OSDs join, leave and crash under load, as real processes or in the simulator. Internal. */
@NullMarked
package io.nacre.bench.churn;

import org.jspecify.annotations.NullMarked;
