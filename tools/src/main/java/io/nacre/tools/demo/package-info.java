/** {@code osdctl demo}: an outage and its healing on a throwaway cluster. Internal. */
@NullMarked
package io.nacre.tools.demo;

import org.jspecify.annotations.NullMarked;
