/** Measures how a long backfill shares the cluster with clients, and how it obeys an operator. Internal. */
@NullMarked
package io.nacre.bench.pace;

import org.jspecify.annotations.NullMarked;
