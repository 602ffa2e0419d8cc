/** Multi-Paxos over opaque values, with one slot in flight. docs/internals/monitor.md gives the argument. Internal. */
@NullMarked
package io.nacre.monitor.paxos;

import org.jspecify.annotations.NullMarked;
