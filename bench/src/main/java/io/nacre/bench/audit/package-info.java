/** The experiment that sets hash reports against full listings. Internal. */
@NullMarked
package io.nacre.bench.audit;

import org.jspecify.annotations.NullMarked;
