/** What an experiment leaves behind: a resumable results directory, CSV, SVG charts and an HTML page. Internal. */
@NullMarked
package io.nacre.bench.report;

import org.jspecify.annotations.NullMarked;
