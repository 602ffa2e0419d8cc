package io.nacre.protocol.monitor;

import io.nacre.protocol.map.PoolSettings;
import io.nacre.wire.Role;

/** What an operator asks of the monitors. A change is answered with {@link Answer.Done}; any may be refused. */
public sealed interface Command {
    default Role needs() {
        return this instanceof GetStatus || this instanceof GetHistory ? Role.CLIENT : Role.ADMIN;
    }

    /** Answered with a {@link ClusterStatus}. */
    record GetStatus() implements Command {}

    /** Answered with an {@link Answer.History}. */
    record GetHistory() implements Command {}

    /** A round of hash reports, or for comparison one of full listings. Answered with an {@link AuditResult}. */
    record Audit(boolean fullListing, boolean repair) implements Command {}

    /** Done once the pool is in the map, which is before it serves. */
    record CreatePool(String name, PoolSettings settings) implements Command {}

    /** Takes what {@link PoolSettings#with(String, String)} takes. */
    record SetPool(String name, String key, String value) implements Command {}

    /** Deletes a pool and its objects. */
    record RemovePool(String name) implements Command {}

    /** Takes what {@link Setting#parse} takes. */
    record SetConfig(String key, String value) implements Command {}

    /** Admits the running monitor that waits under this name, in place of any member of the same name. */
    record AddMonitor(String name) implements Command {}

    /** Takes a monitor's vote away. */
    record RemoveMonitor(String name) implements Command {}

    /** Declares an OSD's stale or empty copy to be the PG with index {@code pg}, and gives up any later writes. */
    record AcceptLoss(String pool, int pg, int osd) implements Command {}
}
