/** The cluster directory's configuration file, and the decoding of text that users type. Internal. */
@NullMarked
package io.nacre.client.internal.config;

import org.jspecify.annotations.NullMarked;
