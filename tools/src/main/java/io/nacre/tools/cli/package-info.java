/** What every {@code osdctl} command shares: global flags, output, errors and exit codes. Internal. */
@NullMarked
package io.nacre.tools.cli;

import org.jspecify.annotations.NullMarked;
