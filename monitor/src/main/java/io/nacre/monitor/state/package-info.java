/** What the monitors replicate, and its stored bytes. docs/internals/monitor.md gives the layout. Internal. */
@NullMarked
package io.nacre.monitor.state;

import org.jspecify.annotations.NullMarked;
