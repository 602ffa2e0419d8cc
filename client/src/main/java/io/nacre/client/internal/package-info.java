/** Internal. Joins the client's logic to threads, files and streams. */
@NullMarked
package io.nacre.client.internal;

import org.jspecify.annotations.NullMarked;
