package io.nacre.osd.replication;

import io.nacre.protocol.monitor.FromOsd;

/**
 * Where a primary stands in its interval. {@link Primary} makes every transition.
 *
 * <pre>
 * Peering        to ActivePrimary  every awaited OSD is level, and older read leases have run out
 * Peering        to Peering        a recovery has added a nominee, which must be heard too
 * ActivePrimary  to Peering        a session with an awaited OSD has ended
 * either         to Resigned       a stale copy knows of acknowledged writes that this one lacks
 * </pre>
 */
sealed interface PrimaryState permits Peering, ActivePrimary, PrimaryState.Resigned {
    /** Serves nothing, and repeats its report to the monitor until the interval ends (rule 13). */
    record Resigned(FromOsd report) implements PrimaryState {}

    default boolean mayBecome(PrimaryState next) {
        return this instanceof Peering || (this instanceof ActivePrimary && !(next instanceof ActivePrimary));
    }
}
