/** The commands that show and change the cluster map. Internal. */
@NullMarked
package io.nacre.tools.admin;

import org.jspecify.annotations.NullMarked;
