/** Internal. Turns a directory's files into objects' names, and names into files, safely. */
@NullMarked
package io.nacre.tools.files;

import org.jspecify.annotations.NullMarked;
