/** The ordered key-value store under a daemon. Internal. */
@NullMarked
package io.nacre.storage;

import org.jspecify.annotations.NullMarked;
