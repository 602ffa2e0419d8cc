/** {@code bench write} and {@code bench tree-cost}: the rate of small writes, and what the tree costs. Internal. */
@NullMarked
package io.nacre.bench.write;

import org.jspecify.annotations.NullMarked;
