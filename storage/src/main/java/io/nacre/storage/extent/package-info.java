/** Keeps large values in extent files beside the records that name them. It does no I/O of its own. Internal. */
@NullMarked
package io.nacre.storage.extent;

import org.jspecify.annotations.NullMarked;
