/** Objects, trees and logs as they lie in an OSD's store; docs/internals/format.md has the byte layouts. Internal. */
@NullMarked
package io.nacre.osd.store;

import org.jspecify.annotations.NullMarked;
