/** Joins the client's logic to threads, files and streams. Internal. */
@NullMarked
package io.nacre.client.internal;

import org.jspecify.annotations.NullMarked;
