/** The client's logic: routing, retries and transfers, on one thread and without I/O. Internal. */
@NullMarked
package io.nacre.client.internal.node;

import org.jspecify.annotations.NullMarked;
