/**
 * Audits of hash reports: the leader compares replicas by their roots, and looks closer only where they differ.
 * Internal.
 */
@NullMarked
package io.nacre.monitor.audit;

import org.jspecify.annotations.NullMarked;
