/** Internal. What every {@code osdctl} command shares: global flags, output, errors and exit codes. */
@NullMarked
package io.nacre.tools.cli;

import org.jspecify.annotations.NullMarked;
