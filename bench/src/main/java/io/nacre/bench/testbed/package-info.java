/** What experiments share: a throwaway cluster, seeded data, and the check of its replicas. Internal. */
@NullMarked
package io.nacre.bench.testbed;

import org.jspecify.annotations.NullMarked;
