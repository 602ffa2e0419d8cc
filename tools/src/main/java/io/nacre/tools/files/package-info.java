/** Turns a directory's files into objects' names, and names into files, safely. Internal. */
@NullMarked
package io.nacre.tools.files;

import org.jspecify.annotations.NullMarked;
