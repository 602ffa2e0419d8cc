/** The {@code bench} command, whose subcommands live in the packages below. Internal. */
@NullMarked
package io.nacre.bench;

import org.jspecify.annotations.NullMarked;
