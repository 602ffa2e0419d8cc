/** Internal. The ordered key-value store under a daemon. */
@NullMarked
package io.nacre.storage;

import org.jspecify.annotations.NullMarked;
