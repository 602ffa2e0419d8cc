/** Internal. The experiment that sets hash reports against full listings. */
@NullMarked
package io.nacre.bench.audit;

import org.jspecify.annotations.NullMarked;
