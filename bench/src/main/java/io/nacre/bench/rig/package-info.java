/** Internal. What experiments share: a throwaway cluster, seeded data, and the check of its replicas. */
@NullMarked
package io.nacre.bench.rig;

import org.jspecify.annotations.NullMarked;
