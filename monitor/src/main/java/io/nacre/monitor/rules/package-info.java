/**
 * How the map may change, as pure functions. Each takes and returns a map that already bears the new epoch. Internal.
 */
@NullMarked
package io.nacre.monitor.rules;

import org.jspecify.annotations.NullMarked;
