/** The commands that read and write objects. Internal. */
@NullMarked
package io.nacre.tools.objects;

import org.jspecify.annotations.NullMarked;
