/** Internal. The commands that read and write objects. */
@NullMarked
package io.nacre.tools.objects;

import org.jspecify.annotations.NullMarked;
