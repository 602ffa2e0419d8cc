/** Internal. {@code osdctl demo}: an outage and its healing on a throwaway cluster. */
@NullMarked
package io.nacre.tools.demo;

import org.jspecify.annotations.NullMarked;
