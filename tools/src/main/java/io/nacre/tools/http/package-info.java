/** A daemon's read-only HTTP: metrics, health and the monitor's status page. Internal. */
@NullMarked
package io.nacre.tools.http;

import org.jspecify.annotations.NullMarked;
